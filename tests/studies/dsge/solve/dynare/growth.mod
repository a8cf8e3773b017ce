// The growth model, written apart from the SymPy version. The test supplies values.mod.
var c k y a b output investment h_a h_b;
varexo e_a e_b u_a u_b;
@#include "values.mod"

model;
exp(-c - b) = beta*exp(-c(+1))*(alpha*exp(y(+1) - k) + (1 - delta)*exp(-b(+1)));
exp(k) = (1 - delta)*exp(k(-1)) + exp(b + investment);
y = a + alpha*k(-1);
output = y;
exp(investment) = exp(y) - exp(c);
@#for z in ["a", "b"]
@{z} = rho_@{z}*@{z}(-1) + exp(log_sigma_@{z} + h_@{z})*e_@{z};
h_@{z} = rho_sigma_@{z}*h_@{z}(-1) + sqrt(1 - rho_sigma_@{z}^2)*eta_@{z}*u_@{z};
@#endfor
end;

initval;
k = 3; y = 1; c = 0.8; output = 1; investment = -0.4;
end;
steady(tolf=1e-13, maxit=500);

shocks;
@#for e in ["e_a", "e_b", "u_a", "u_b"]
var @{e} = 1;
@#endfor
end;
stoch_simul(order=2, irf=0, nomoments, noprint);

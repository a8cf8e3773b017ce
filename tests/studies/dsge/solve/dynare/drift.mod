// The business-cycle model, written apart from the SymPy version. Variables are in logs.
// The test supplies values.mod. Dynare finds the steady state itself, from a rough guess.
var c lam R pi r u q x k f omega w hours g1 g2 p mc y vp vw d phi mu A xi drift
    investment_price funds_rate inflation output_growth wage_growth h_d h_phi h_mu h_A h_xi;
varexo e_d e_phi e_mu e_A e_xi e_drift u_d u_phi u_mu u_A u_xi;
@#include "values.mod"

model;
# z = (Lambda_A + alpha*Lambda_mu)/(1 - alpha);
# gz = z + (A + alpha*mu)/(1 - alpha);
# gz1 = z + (A(+1) + alpha*mu(+1))/(1 - alpha);
# gk = gz + Lambda_mu + mu;
# Phi_1 = exp(z + Lambda_mu)/beta - 1 + delta;
# cost = Phi_1*(exp(u) - 1) + Phi_2/2*(exp(u) - 1)^2;
# cost1 = Phi_1*(exp(u(+1)) - 1) + Phi_2/2*(exp(u(+1)) - 1)^2;
# s = exp(gz + x - x(-1));
# s1 = exp(gz1 + x(+1) - x);
# V = kappa/2*(s - exp(z))^2;
# M1 = beta*exp(lam(+1) - lam - gz1);
# H = pi - chi*pi(-1);
# H1 = pi(+1) - chi*pi;
# G = gz + w - w(-1) + pi - chi_w*pi(-1);
# W1 = gz1 + w(+1) - w + pi(+1) - chi_w*pi + omega(+1) - omega;
# Rbar = log(PiBar/beta) + z;

exp(lam) = exp(d)/(exp(c) - h*exp(c(-1) - gz)) - h*beta*exp(d(+1))/(exp(gz1 + c(+1)) - h*exp(c));
1 = M1*exp(R - pi(+1));
exp(r) = Phi_1 + Phi_2*(exp(u) - 1);
exp(q) = M1*exp(-Lambda_mu - mu(+1))*((1 - delta)*exp(q(+1)) + exp(r(+1) + u(+1)) - cost1);
1 = exp(q)*(1 - V - kappa*(s - exp(z))*s) + M1*exp(q(+1))*kappa*(s1 - exp(z))*s1^2;
exp(k) = (1 - delta)*exp(k(-1) - gk) + (1 - V)*exp(x);

exp(f) = (eta - 1)/eta*exp((1 - eta)*omega + w + lam + hours) + beta*theta_w*exp((eta - 1)*W1 + f(+1));
exp(f) = psi*exp(d + phi + (1 + vartheta)*(hours - eta*omega)) + beta*theta_w*exp(eta*(1 + vartheta)*W1 + f(+1));
1 = theta_w*exp((eta - 1)*G) + (1 - theta_w)*exp((1 - eta)*omega);

exp(g1) = exp(lam + mc + y) + beta*theta_p*exp(epsilon*H1 + g1(+1));
exp(g2) = exp(lam + p + y) + beta*theta_p*exp((epsilon - 1)*H1 + p - p(+1) + g2(+1));
g1 = g2 + log((epsilon - 1)/epsilon);
1 = theta_p*exp((epsilon - 1)*H) + (1 - theta_p)*exp((1 - epsilon)*p);
u + k(-1) - hours = log(alpha/(1 - alpha)) + w - r + gk;
mc = (1 - alpha)*(w - log(1 - alpha)) + alpha*(r - log(alpha));

R - Rbar = gamma_R*(R(-1) - Rbar) + xi
    + (1 - gamma_R)*(exp(log_gamma_Pi + drift)*(pi - log(PiBar)) + exp(log_gamma_y)*(output_growth - z));
exp(y) = exp(c) + exp(x) + cost*exp(k(-1) - gk);
vp + y = Lambda_A + A - gz + alpha*(u + k(-1)) + (1 - alpha)*hours;
exp(vp) = theta_p*exp(epsilon*H + vp(-1)) + (1 - theta_p)*exp(-epsilon*p);
exp(vw) = theta_w*exp(eta*G + vw(-1)) + (1 - theta_w)*exp(-eta*omega);

@#for z in ["d", "phi"]
@{z} = rho_@{z}*@{z}(-1) + exp(log_sigma_@{z} + h_@{z})*e_@{z};
@#endfor
@#for z in ["mu", "A", "xi"]
@{z} = exp(log_sigma_@{z} + h_@{z})*e_@{z};
@#endfor
drift = rho_gamma_Pi*drift(-1) + sigma_pi*e_drift;
@#for z in ["d", "phi", "mu", "A", "xi"]
h_@{z} = rho_sigma_@{z}*h_@{z}(-1) + sqrt(1 - rho_sigma_@{z}^2)*eta_@{z}*u_@{z};
@#endfor

investment_price = -Lambda_mu - mu;
funds_rate = R;
inflation = pi;
output_growth = gz + y - y(-1);
wage_growth = gz + w - w(-1);
end;

initval;
c = -0.8; lam = 0.9; R = 0.015; r = -3.1; x = -2.6; k = 0.8; f = 0.9; w = 0.05; hours = -1.1;
g1 = 1.8; g2 = 1.9; mc = -0.1; y = -0.7; omega = 0.01;
end;
steady(tolf=1e-13, maxit=500);

shocks;
var e_drift = 1;
@#for z in ["d", "phi", "mu", "A", "xi"]
var e_@{z} = 1;
var u_@{z} = 1;
@#endfor
end;
stoch_simul(order=2, irf=0, nomoments, noprint);

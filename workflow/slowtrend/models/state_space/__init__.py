"""One filter and one sampler for linear models whose volatilities drift and whose tails may be fat.

`joint` and `monthly` each fill in a `description.Description`. Start there, and then read
`observations`, which lays the data out, `kalman` and `adjoint`, which give the likelihood and its
gradient, and `density` and `fit`, which sample. `states`, `particle` and `forecast` use the draws.
"""

"""The check that every model's data get before the fit. Start at `screen`.

`cells` finds values that break from their own series' past, and `series` finds whole series that
are at odds with the others. `screen` puts the findings in words, and after the fit tells whether
one of them drives the current trend.
"""

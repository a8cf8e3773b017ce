"""What lies behind an estimate, found by running the fitted model's filter on other data.

`refilter` is the tool. `since` splits the change from an earlier result, `components` splits
underlying inflation among the components of prices, and `what_if` looks at the next release.
"""

"""What lies behind an estimate, found by running the fitted model's filter on other data.

Start at `complete`, which adds it all to a result with the tool in `refilter`. `since` splits the
change from an earlier result, `components` splits underlying inflation among the components that
`basket` reads, and `what_if` looks at the next release.
"""

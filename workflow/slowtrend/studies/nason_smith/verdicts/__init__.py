"""Our results against the published ones. Published numbers enter here, and nowhere before.

Start at `cells`, which judges each number, and `claims`, which tests what the paper concludes.
`causes` says why a number is not reproduced.
"""

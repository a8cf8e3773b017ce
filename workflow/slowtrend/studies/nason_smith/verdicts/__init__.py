"""Our results against the published ones. Published numbers enter here, and nowhere before.

Start at `run`. `cells` judges each number, and `claims` tests what the paper concludes.
`causes` says why a number is not reproduced.
"""

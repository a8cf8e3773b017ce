"""Nason and Smith's models: rational expectations (RE) and sticky information (SI).

Start at `model`, which binds one of them to a sample and to priors. Their filters are in
`rational/` and `sticky/`, and `trend_model` is what `slowtrend.estimate` calls.
"""

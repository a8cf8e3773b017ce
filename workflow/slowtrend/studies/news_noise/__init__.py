"""Fixler and Nalewaik's estimates of one quantity from two measures, as news or as noise.

Start at `model`, which states it, and then `fit`. `study` and `documents` replicate the paper on
GDP and GDI. `results` writes up a user's own two series, for `slowtrend news-noise`.
"""

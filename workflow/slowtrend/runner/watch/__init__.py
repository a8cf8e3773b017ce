"""The calm display of `slowtrend reproduce`. Start at `logger`, which joins the other parts."""

"""The backtest of a monthly model, whose origins are the days on which monthly prices come out.

Start at `origins`, which says what was known on each. `forecasts` runs the model, `rivals` are the
rules of thumb that it is set against, and `track_record` scores them all.
"""

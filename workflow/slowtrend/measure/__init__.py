"""Trend inflation on any sample: one path for the command, for Python and for the `latest` target.

Start at `fit`. It has the data checked and cut to a window (`prepare`), fits a model, turns the
posterior into `findings` (`describe`), and adds what lies behind them (`attribution`). `output`
then writes the numbers (`saved`) and the page (`briefing`).
"""

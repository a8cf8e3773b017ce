"""The joint model of quarterly prices and survey forecasts at any horizon.

Start at `trend_model`, and then read `description`, which states the model for `models.state_space`.
"""

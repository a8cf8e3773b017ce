"""The joint model of prices and survey forecasts at any horizon. Start at `trend_model`, and then `layout`."""

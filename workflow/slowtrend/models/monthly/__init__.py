"""The monthly model of underlying inflation and its anchor, from headline and core prices and surveys.

Start at `trend_model`, and then read `description`, which states the model for `models.state_space`.
"""

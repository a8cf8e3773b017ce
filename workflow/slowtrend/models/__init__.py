"""The trend models, each in a folder of its own.

Start at `interface`, which says what a model must give. `trend_models` lists them by name, and
each folder's `trend_model` adapts its model to the interface.
"""

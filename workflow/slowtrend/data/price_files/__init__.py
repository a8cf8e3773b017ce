"""Prices as statistical offices publish them. Start at `read`, which joins the other parts."""

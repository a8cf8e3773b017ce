"""The main paper's tables and figures. Each module's `build` makes those the catalogue gives it."""

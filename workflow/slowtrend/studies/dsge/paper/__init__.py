"""The study's numbers, tables, figures and paper. Start at `results`, and then `documents`."""

"""The released readers of a survey's table, which started from a grid and its header."""

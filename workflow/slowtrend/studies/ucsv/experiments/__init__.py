"""The paper's exercises, and our checks on them, one in each module. Start at `monte_carlo`."""

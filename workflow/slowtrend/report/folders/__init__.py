"""The parts of `report.destination`: which files are ours, and how they are replaced at one stroke."""

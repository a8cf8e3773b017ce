"""The publishers' files: where they are served, and how to fetch and read them.

Start at `sources`, which lists them. `supply` decides which of them a run can have.
"""

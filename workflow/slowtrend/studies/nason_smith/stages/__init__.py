"""The models joined to the samplers and summaries: each stage of the replication as a function.

Start at `job`, which makes the model that a rule's settings describe.
"""

"""The models joined to the samplers and summaries: each stage of the replication as a function."""

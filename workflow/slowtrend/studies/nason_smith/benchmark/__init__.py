"""Timings of the filters and samplers against their rivals. Only the `benchmark` target uses it."""

"""The building blocks of the compiled filters. Nothing here knows a model.

Start at `compiled`, whose decorators compile a function and cache it. `lanes` lets such a function
work on several numbers at once. `streams` gives it random numbers, and `particles` and `resampling`
are the memory and the resampling step of a particle filter.
"""

"""How a trend model would have done in real time. Start at `run`.

An *origin* is a past date at which a forecast is made with what was known then (`origins`). The
work is split into *tasks* (`tasks`), each of which fits one model and forecasts from a stretch of
origins (`quarterly`, or `monthly/` for a monthly model). `track_record` scores the tasks' results,
and `output` saves them. Nothing that forecasts imports anything that scores or draws, so the
workflow does not fit the models again when a score or a chart is edited.
"""

"""From files to the data that a model takes.

Start at `inputs`, which joins a user's prices and survey. `tables` turns bytes into dated series,
and `price_files` and `surveys` say what those mean. The paper's own samples are made by `build`,
from what `downloads` fetched.
"""

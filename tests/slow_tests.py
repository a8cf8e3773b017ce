"""Whether to run the tests marked `slow`, and the long forms of some others."""

import os

SLOW = bool(os.environ.get("SLOWTREND_SLOW_TESTS"))

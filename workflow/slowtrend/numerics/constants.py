"""Constants that several models' compiled code shares."""

import math

LOG_TWO_PI = math.log(math.tau)  # a normal's log density is −(this + ln variance + score²)/2

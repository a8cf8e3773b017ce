"""exp, log, sine and cosine on float32 lanes, as polynomials good to a few parts in 1e7.

They serve random draws and relative weights, where Monte Carlo error is far larger than that.
"""

import math

import numpy as np

from slowtrend.numerics.compiled import inlined
from slowtrend.numerics.lanes import Lanes, convert, maximum, minimum, reinterpret

LOG2_E = math.log2(math.e)
LARGEST_EXPONENT = 115.0
_LN2 = math.log(2.0)
_ROUNDER = 1.5 * 2**23  # adding it leaves the nearest integer in the low bits
_ROOT_HALF_BITS = 0x3F3504F3
_MANTISSA_BITS = 23
_EXPONENT_BIAS = 127


@inlined
def exp2(x: Lanes) -> Lanes:
    """2^x for |x| ≤ `LARGEST_EXPONENT`, exactly 1 at 0."""
    shifted = x + _ROUNDER
    r = x - (shifted - _ROUNDER)
    tail = _LN2**4 / 24 + r * (_LN2**5 / 120 + r * (_LN2**6 / 720))
    series = 1.0 + r * (_LN2 + r * (_LN2**2 / 2 + r * (_LN2**3 / 6 + r * tail)))
    exponent = reinterpret(shifted, np.uint32) << _MANTISSA_BITS
    return reinterpret(reinterpret(series, np.uint32) + exponent, np.float32)


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x. The argument is clamped to about ±80, and NaN counts as the lower end."""
    return exp2(minimum(maximum(x * LOG2_E, -LARGEST_EXPONENT), LARGEST_EXPONENT))


@inlined
def log(x: Lanes) -> Lanes:
    """ln x, for positive normal x."""
    bits = reinterpret(x, np.uint32) + ((_EXPONENT_BIAS << _MANTISSA_BITS) - _ROOT_HALF_BITS)
    twos = convert((bits >> _MANTISSA_BITS) - _EXPONENT_BIAS, np.float32)
    near_one = reinterpret((bits & 0x7FFFFF) + _ROOT_HALF_BITS, np.float32)
    s = (near_one - 1.0) / (near_one + 1.0)
    s2 = s * s
    return twos * _LN2 + s * (2.0 + s2 * (2 / 3 + s2 * (2 / 5 + s2 * (2 / 7))))


@inlined
def sine_and_cosine(x: Lanes) -> tuple[Lanes, Lanes]:
    """For |x| ≤ π/2."""
    y = x * x
    sine_tail = 1 / 120 + y * (-1 / 5040 + y * (1 / 362880 + y * (-1 / 39916800)))
    cosine_tail = -1 / 720 + y * (1 / 40320 + y * (-1 / 3628800 + y * (1 / 479001600)))
    sine = x + x * y * (-1 / 6 + y * sine_tail)
    cosine = 1.0 + y * (-1 / 2 + y * (1 / 24 + y * cosine_tail))
    return sine, cosine

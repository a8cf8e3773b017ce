"""Random streams for compiled code: eight xoshiro128++ generators side by side.

A stream is a plain uint32 array of 32 words, so a checkpoint can store it. Output buffers must
hold whole vectors (see `lanes.padded`); a ragged end is left untouched.
"""

import hashlib
import math

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.elementary import LARGEST_EXPONENT, LOG2_E, exp2, log, sine_and_cosine
from slowtrend.numerics.lanes import (
    SINGLES,
    Lanes,
    convert,
    load,
    padded,
    reinterpret,
    sqrt,
    store,
    unpack,
)

LARGEST_DRAW = 6.67

Words = tuple[Lanes, Lanes, Lanes, Lanes]


def seed_sequence(seed: int, *labels: object) -> np.random.SeedSequence:
    """Entropy for the task that `labels` name, independent of that of every other task."""
    digest = hashlib.sha256(repr([str(label) for label in labels]).encode()).digest()
    return np.random.SeedSequence(seed, spawn_key=np.frombuffer(digest, "<u4")[:4].tolist())


def new_stream(seed: int, *labels: object) -> np.ndarray:
    """Return the stream of the task that `labels` name."""
    return seed_sequence(seed, *labels).generate_state(4 * SINGLES, np.uint32)


def new_generator(seed: int, *labels: object) -> np.random.Generator:
    """The NumPy counterpart of `new_stream`, for code that is not compiled."""
    return np.random.default_rng(seed_sequence(seed, *labels))


def split(stream: np.ndarray, count: int) -> np.ndarray:
    """Advance `stream` and seed `count` independent streams from it: (count, 32)."""
    entropy = np.empty(SINGLES, np.uint32)
    fill_bits(stream, entropy)
    return np.random.default_rng(entropy).integers(2**32, size=(count, 32), dtype=np.uint32)


@inlined
def _open(stream: np.ndarray) -> Words:
    """Load the four words of each of a stream's eight generators."""
    return load(stream, 0, 8), load(stream, 8, 8), load(stream, 16, 8), load(stream, 24, 8)


@inlined
def _close(stream: np.ndarray, words: Words) -> None:
    for index in range(4):
        store(stream, index * SINGLES, words[index])


@inlined
def _next(words: Words) -> tuple[Lanes, Words]:
    """Take one step of xoshiro128++, and return its output and the new words."""
    a, b, c, d = words
    mixed = a + d
    c, d = c ^ a, d ^ b
    return ((mixed << 7) | (mixed >> 25)) + a, (a ^ d, b ^ c, c ^ (b << 9), (d << 11) | (d >> 21))


@inlined
def _radius(radial: Lanes) -> Lanes:
    """Turn random bits into the signed radius of Box and Muller's method.

    Thirty-one bits set its size, so the tails reach 6.66 standard deviations. The angle covers half
    the circle, and the spare bit picks the half.
    """
    radius = sqrt(-2.0 * log((convert(radial >> 1, np.float32) + 0.5) * 2.0**-31))
    return reinterpret(reinterpret(radius, np.uint32) ^ (radial << 31), np.float32)


@inlined
def _normal_pair(radius: Lanes, angular: Lanes) -> tuple[Lanes, Lanes]:
    sine, cosine = sine_and_cosine(convert(angular, np.float32) * (math.pi * 2.0**-32))
    return radius * sine, radius * cosine


@compiled
def fill_bits(stream: np.ndarray, out: np.ndarray) -> None:
    """Fill uint32 `out` with random bits."""
    words = _open(stream)
    for block in range(out.size // SINGLES):
        bits, words = _next(words)
        store(out, block * SINGLES, bits)
    _close(stream, words)


@compiled
def fill_normals(stream: np.ndarray, out: np.ndarray) -> None:
    """Fill float32 `out` with standard normal draws."""
    words, paired = _open(stream), out.size & -(2 * SINGLES)
    # Three short loops keep the processor busier than one long chain of dependent steps.
    for start in range(0, paired, SINGLES):
        bits, words = _next(words)
        store(out, start, reinterpret(bits, np.float32))
    for start in range(0, paired, 2 * SINGLES):
        store(out, start, _radius(reinterpret(load(out, start, SINGLES), np.uint32)))
    for start in range(0, paired, 2 * SINGLES):
        angular = reinterpret(load(out, start + SINGLES, SINGLES), np.uint32)
        first, second = _normal_pair(load(out, start, SINGLES), angular)
        store(out, start, first)
        store(out, start + SINGLES, second)
    if out.size - paired >= SINGLES:
        radial, words = _next(words)
        angular, words = _next(words)
        store(out, paired, _normal_pair(_radius(radial), angular)[0])
    _close(stream, words)


@compiled
def exponentiate(values: np.ndarray, scale: float) -> None:
    """Replace normal draws by exp(scale × draw). A scale over 11, which could overflow, is cut."""
    rate = min(scale * LOG2_E, LARGEST_EXPONENT / LARGEST_DRAW)
    for block in range(values.size // SINGLES):
        store(values, block * SINGLES, exp2(rate * load(values, block * SINGLES, SINGLES)))


@compiled
def normals(stream: np.ndarray, count: int) -> np.ndarray:
    """Return `count` standard normal draws, as float32."""
    out = np.empty(padded(count), np.float32)
    fill_normals(stream, out)
    return out[:count]


@inlined
def word(stream: np.ndarray) -> int:
    """Return 32 random bits."""
    bits, words = _next(_open(stream))
    _close(stream, words)
    return unpack(bits)[0]


@compiled
def uniform(stream: np.ndarray) -> float:
    """Return one draw from the open interval (0, 1)."""
    return (word(stream) + 0.5) * 2.0**-32

"""The Kalman filter and smoother of the N-series local level model, four paths at a time.

Every model of Table 3 has shock variances that are diagonal plus low rank:

    Q = diag(diagonals[0]) + Σ u u' over all `vectors` but the last,
    R = diag(diagonals[1]) + w w' with w the last of `vectors`.

Since y = π + ε, the filtered variance is R − R F⁻¹ R, so the only cubic work in a filtering step
is one symmetric inverse.

Shapes: diagonals (T, 2, N, draws); vectors (T, rank + 1, N, draws). A work matrix is
(side, side, 4), with `side` N rounded up to a multiple of three and zeros beyond N.
"""

import math

import numpy as np

from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.constants import LOG_TWO_PI
from slowtrend.numerics.lanes import DOUBLES, Lanes, load, pack, store, unpack


@inlined
def _get(array: np.ndarray, index: int) -> Lanes:
    return load(array, index * DOUBLES, DOUBLES)


@inlined
def _put(array: np.ndarray, index: int, values: Lanes) -> None:
    store(array, index * DOUBLES, values)


@inlined
def _spread(value: float) -> Lanes:
    return pack((value, value, value, value))


@compiled
def _take(source: np.ndarray, t: int, first: int, target: np.ndarray) -> None:
    """Copy quarter t's rows for four draws into (rows, N, 4) `target`."""
    entries, draws = target.size // DOUBLES, source.shape[3]
    for entry in range(entries):
        _put(target, entry, load(source, (t * entries + entry) * draws + first, DOUBLES))


@compiled
def _add_shocks(
    base: np.ndarray, diagonal: np.ndarray, vector: np.ndarray, out: np.ndarray
) -> None:
    """The lower triangle of base + Q + R."""
    count, side = diagonal.shape[1], out.shape[0]
    for row in range(vector.shape[0]):
        source = out if row else base
        for i in range(count):
            left = _get(vector, row * count + i)
            for j in range(i + 1):
                added = left * _get(vector, row * count + j)
                _put(out, i * side + j, _get(source, i * side + j) + added)
    for i in range(count):
        added = _get(diagonal, i) + _get(diagonal, count + i)
        _put(out, i * side + i, _get(out, i * side + i) + added)


@compiled
def _invert(matrix: np.ndarray, count: int, column: np.ndarray) -> Lanes:
    """Replace a lower triangle by the whole inverse, by sweeping; return the determinant."""
    side, determinant = matrix.shape[0], _spread(1.0)
    for k in range(count):
        for i in range(count):
            _put(column, i, _get(matrix, max(i, k) * side + min(i, k)))
        determinant *= _get(column, k)
        reciprocal = 1.0 / _get(column, k)
        for i in range(count):
            ratio = _get(column, i) * reciprocal
            for j in range(i + 1):
                _put(matrix, i * side + j, _get(matrix, i * side + j) - ratio * _get(column, j))
        for i in range(count):
            _put(matrix, max(i, k) * side + min(i, k), _get(column, i) * reciprocal)
        _put(matrix, k * side + k, 0.0 - reciprocal)
    for i in range(count):
        for j in range(i + 1):
            entry = 0.0 - _get(matrix, i * side + j)
            _put(matrix, i * side + j, entry)
            _put(matrix, j * side + i, entry)
    return determinant


@compiled
def _apply(matrix: np.ndarray, count: int, x: np.ndarray, offset: int, out: np.ndarray) -> Lanes:
    """out = matrix x[offset:]; returns the inner product of the two vectors."""
    side, form = matrix.shape[0], _spread(0.0)
    for i in range(count):
        total = _spread(0.0)
        for j in range(count):
            total += _get(matrix, i * side + j) * _get(x, offset + j)
        _put(out, i, total)
        form += total * _get(x, offset + i)
    return form


@compiled
def _dot(count: int, x: np.ndarray, offset: int, y: np.ndarray) -> Lanes:
    total = _spread(0.0)
    for i in range(count):
        total += _get(x, offset + i) * _get(y, i)
    return total


@compiled
def _multiply(left: np.ndarray, right: np.ndarray, out: np.ndarray, lower_only: bool) -> None:
    """out = left right', in 3 × 3 blocks that stay in registers."""
    side = out.shape[0]
    for i in range(0, side, 3):
        for j in range(0, i + 1 if lower_only else side, 3):
            a0 = a1 = a2 = b0 = b1 = b2 = c0 = c1 = c2 = _spread(0.0)
            for k in range(side):
                at = j * side + k
                x0, x1, x2 = _get(right, at), _get(right, at + side), _get(right, at + 2 * side)
                at = i * side + k
                a, b, c = _get(left, at), _get(left, at + side), _get(left, at + 2 * side)
                a0, a1, a2 = a0 + a * x0, a1 + a * x1, a2 + a * x2
                b0, b1, b2 = b0 + b * x0, b1 + b * x1, b2 + b * x2
                c0, c1, c2 = c0 + c * x0, c1 + c * x1, c2 + c * x2
            block = (a0, a1, a2, b0, b1, b2, c0, c1, c2)
            for entry in range(9):
                _put(out, (i + entry // 3) * side + j + entry % 3, block[entry])


@inlined
def _log_density(determinant: Lanes, form: Lanes, count: int) -> Lanes:
    a, b, c, d = unpack(determinant)
    logs = pack((math.log(a), math.log(b), math.log(c), math.log(d)))
    return -0.5 * (logs + form + count * LOG_TWO_PI)


@compiled
def filter_tile(
    y: np.ndarray,
    diagonals: np.ndarray,
    vectors: np.ndarray,
    first: int,
    inverses: np.ndarray,
    scaled: np.ndarray,
    headline: np.ndarray,
    end: np.ndarray,
) -> tuple[float, ...]:
    """Filter draws `first` to `first` + 3, from a trend of exactly zero before the first quarter.

    Fills F⁻¹ into `inverses` (T, side, side, 4), F⁻¹v into `scaled` (T, N, 4), and those draws'
    share of `headline` and `end` (see `model.Conditional`). Returns their log likelihoods.
    """
    count, side, draws = y.shape[1], inverses.shape[1], diagonals.shape[3]
    diagonal, vector = np.empty((2, count, 4)), np.empty((vectors.shape[1], count, 4))
    trend, error, work = np.zeros((count, 4)), np.empty((count, 4)), np.empty((count, 4))
    variance, noise = np.zeros((side, side, 4)), (vectors.shape[1] - 1) * count
    total = _spread(0.0)
    for t in range(y.shape[0]):
        _take(diagonals, t, first, diagonal)
        _take(vectors, t, first, vector)
        inverse, weighted = inverses[t], scaled[t]
        _add_shocks(variance, diagonal, vector, inverse)
        store(headline, 4 * t * draws + first, _get(trend, 0))
        store(headline, (4 * t + 1) * draws + first, _get(inverse, 0))
        for i in range(count):
            _put(error, i, y[t, i] - _get(trend, i))
        determinant = _invert(inverse, count, work)
        total += _log_density(determinant, _apply(inverse, count, error, 0, weighted), count)

        common = _dot(count, vector, noise, weighted)
        left_over = 1.0 - _apply(inverse, count, vector, noise, work)
        for i in range(count):
            own, shared = _get(diagonal, count + i), _get(vector, noise + i)
            _put(trend, i, y[t, i] - own * _get(weighted, i) - shared * common)
            _put(work, i, own * _get(work, i))
            along = left_over * shared - _get(work, i)
            for j in range(i + 1):
                entry = along * _get(vector, noise + j) - shared * _get(work, j)
                entry = entry - own * _get(inverse, i * side + j) * _get(diagonal, count + j)
                _put(variance, i * side + j, entry)
            _put(variance, i * side + i, _get(variance, i * side + i) + own)
    store(end, first, _get(trend, 0))
    store(end, 2 * draws + first, _get(variance, 0))
    return unpack(total)


@compiled
def smooth_tile(
    y: np.ndarray,
    diagonals: np.ndarray,
    vectors: np.ndarray,
    first: int,
    inverses: np.ndarray,
    scaled: np.ndarray,
    headline: np.ndarray,
    diagonal_slopes: np.ndarray,
    vector_slopes: np.ndarray,
) -> None:
    """After `filter_tile`: the headline trend, and the likelihood's derivatives in its inputs.

    The derivative is (rr' − N)/2 in Q and (uu' − D)/2 in R, in Durbin and Koopman's notation.
    """
    count, side, draws, rows = y.shape[1], inverses.shape[1], diagonals.shape[3], vectors.shape[1]
    diagonal, vector = np.empty((2, count, 4)), np.empty((rows, count, 4))
    r, u, work = np.zeros((count, 4)), np.empty((count, 4)), np.empty((count, 4))
    shape, noise = (side, side, 4), (rows - 1) * count
    n, d, carry = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    half, whole = np.zeros(shape), np.zeros(shape)
    for t in range(y.shape[0] - 1, -1, -1):
        _take(diagonals, t, first, diagonal)
        _take(vectors, t, first, vector)
        inverse = inverses[t]
        _apply(inverse, count, vector, noise, work)
        for i in range(count):  # carry = L' = F⁻¹R
            for j in range(count):
                entry = _get(inverse, i * side + j) * _get(diagonal, count + j)
                _put(carry, i * side + j, entry + _get(work, i) * _get(vector, noise + j))
        _apply(carry, count, r, 0, work)
        _multiply(carry, n, half, False)
        _multiply(half, carry, whole, True)
        for i in range(count):
            earlier = _get(scaled, t * count + i) + _get(work, i)
            _put(u, i, earlier - _get(r, i))
            _put(r, i, earlier)
            for j in range(i + 1):
                below, above = i * side + j, j * side + i
                new = _get(inverse, below) + _get(whole, below)
                entry = new + _get(n, below) - _get(half, below) - _get(half, above)
                _put(d, below, entry)
                _put(d, above, entry)
                _put(n, below, new)
                _put(n, above, new)

        for row in range(2):
            mean, information = (u, d) if row else (r, n)
            for i in range(count):
                slope = 0.5 * (_get(mean, i) * _get(mean, i) - _get(information, i * side + i))
                store(diagonal_slopes, ((2 * t + row) * count + i) * draws + first, slope)
        along = form = _spread(0.0)
        for row in range(rows):
            mean, information = (u, d) if row == rows - 1 else (r, n)
            along = _dot(count, vector, row * count, mean)
            form = _apply(information, count, vector, row * count, work)
            for i in range(count):
                slope = _get(mean, i) * along - _get(work, i)
                store(vector_slopes, ((rows * t + row) * count + i) * draws + first, slope)
        own, shared = _get(diagonal, count), _get(vector, noise)
        known = own * (own * _get(d, 0) + 2.0 * shared * _get(work, 0)) + shared * shared * form
        store(headline, (4 * t + 2) * draws + first, y[t, 0] - own * _get(u, 0) - shared * along)
        store(headline, (4 * t + 3) * draws + first, own + shared * shared - known)


@compiled
def period_log_densities(
    errors: np.ndarray, inherited: np.ndarray, diagonals: np.ndarray, vectors: np.ndarray
) -> np.ndarray:
    """(T, draws) log N(errors; 0, inherited + Q + R), for (T, N, 4) and (T, N, N, 4) inputs."""
    periods, _, count, draws = diagonals.shape
    diagonal, vector = np.empty((2, count, 4)), np.empty((vectors.shape[1], count, 4))
    matrix, work = np.empty((count, count, 4)), np.empty((count, 4))
    result = np.empty((periods, draws))
    for t in range(periods):
        for first in range(0, draws, DOUBLES):
            _take(diagonals, t, first, diagonal)
            _take(vectors, t, first, vector)
            _add_shocks(inherited[t], diagonal, vector, matrix)
            determinant = _invert(matrix, count, work)
            form = _apply(matrix, count, errors[t], 0, work)
            store(result, t * draws + first, _log_density(determinant, form, count))
    return result

"""Three-vectors as lanes whose fourth is zero, and symmetric 3 × 3 matrices as triples of them."""

from slowtrend.numerics.compiled import inlined
from slowtrend.numerics.lanes import Lanes, pack, unpack

Matrix = tuple[Lanes, Lanes, Lanes]


@inlined
def vector(values: tuple[float, float, float]) -> Lanes:
    return pack((values[0], values[1], values[2], 0.0))


@inlined
def matrix(rows: tuple) -> Matrix:
    return vector(rows[0]), vector(rows[1]), vector(rows[2])


@inlined
def dot(x: Lanes, y: Lanes) -> float:
    products = unpack(x * y)
    return products[0] + products[1] + products[2]


@inlined
def times(m: Matrix, x: Lanes) -> Lanes:
    """Return x'm, which is m x for a symmetric m."""
    parts = unpack(x)
    return m[0] * parts[0] + m[1] * parts[1] + m[2] * parts[2]


@inlined
def outer(x: Lanes, y: Lanes) -> Matrix:
    parts = unpack(x)
    return parts[0] * y, parts[1] * y, parts[2] * y


@inlined
def plus(m: Matrix, n: Matrix) -> Matrix:
    return m[0] + n[0], m[1] + n[1], m[2] + n[2]


@inlined
def scaled(factor: float, m: Matrix) -> Matrix:
    return m[0] * factor, m[1] * factor, m[2] * factor


@inlined
def elementwise(m: Matrix, n: Matrix) -> Matrix:
    return m[0] * n[0], m[1] * n[1], m[2] * n[2]


@inlined
def sandwich(bread: Matrix, filling: Matrix) -> Matrix:
    """Return the matrix product bread × filling × bread."""
    half = times(filling, bread[0]), times(filling, bread[1]), times(filling, bread[2])
    return times(bread, half[0]), times(bread, half[1]), times(bread, half[2])


@inlined
def diagonal(m: Matrix) -> Lanes:
    return vector((unpack(m[0])[0], unpack(m[1])[1], unpack(m[2])[2]))

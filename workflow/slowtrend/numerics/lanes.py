"""Short vectors for compiled code: arithmetic on `Lanes` acts on all of them in one instruction.

LLVM's auto-vectoriser gives up on loops that gather, so the filters spell their vectors out. The
types are LLVM's portable ones: a CPU with narrower registers, or none, just takes more steps.
Nothing here checks bounds. Callers pad their arrays with `padded`.

Most functions here are numba intrinsics, which only compiled code can call. Each is given the
types of its arguments, and returns a signature and `lower`, which writes the LLVM instructions.
It returns None to refuse those types.
"""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from slowtrend.numerics.compiled import compiled

DOUBLES = 4  # float64 lanes in 256 bits
SINGLES = 8  # float32 or 32-bit integer lanes in 256 bits


class Lanes(types.Type):
    """The numba type of `width` values of `dtype`. A scalar operand is spread over the lanes."""

    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        super().__init__(f"Lanes({dtype}, {width})")

    if TYPE_CHECKING:  # the operators exist only in compiled code
        __mul__: Any
        __rmul__: Any
        __xor__: Any


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, kind.width))


@compiled
def padded(count: int) -> int:
    """The smallest length of at least `count` that holds whole vectors of either width."""
    return (count + SINGLES - 1) // SINGLES * SINGLES


def _pack(builder: Any, values: list[Any]) -> Any:
    """The LLVM vector that holds these scalars."""
    vector = ir.Constant(ir.VectorType(values[0].type, len(values)), ir.Undefined)
    for lane, value in enumerate(values):
        vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
    return vector


def _operands(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments as vectors of the result's type. A scalar is copied into every lane."""
    kind = signature.return_type
    vectors = []
    for value, given in zip(arguments, signature.args, strict=True):
        if isinstance(given, Lanes):
            vectors.append(value)
        else:
            scalar = context.cast(builder, value, given, kind.dtype)
            vectors.append(_pack(builder, [scalar] * kind.width))
    return vectors


def _operator_signature(left: Any, right: Any) -> Any:
    """An operator takes two vectors of one type, or a vector and a number."""
    kind = left if isinstance(left, Lanes) else right
    if not isinstance(kind, Lanes):
        return None
    if not all(given == kind or isinstance(given, types.Number) for given in (left, right)):
        return None
    return kind(types.unliteral(left), types.unliteral(right))


def _register(operations: tuple[Any, ...], on_floats: str | None, on_integers: str | None) -> None:
    """Let Python's `operations` act on lanes, through the LLVM instructions with these names."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = _operands(context, builder, signature, arguments)
        floats = isinstance(signature.return_type.dtype, types.Float)
        return getattr(builder, str(on_floats if floats else on_integers))(*operands)

    for operation in operations:
        type_callable(operation)(lambda context: _operator_signature)
        for pair in ((Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)):
            lower_builtin(operation, *pair)(lower)


_register((operator.add, operator.iadd), "fadd", "add")
_register((operator.sub, operator.isub), "fsub", "sub")
_register((operator.mul, operator.imul), "fmul", "mul")
_register((operator.truediv,), "fdiv", None)
_register((operator.and_,), None, "and_")
_register((operator.or_,), None, "or_")
_register((operator.xor, operator.ixor), None, "xor")
_register((operator.lshift,), None, "shl")
_register((operator.rshift,), None, "lshr")


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """A pointer to array[index]."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, start: Any, width: Any) -> Any:
    """array[start : start + width] of a contiguous array. `width` is a constant."""
    if not isinstance(width, types.IntegerLiteral) or array.layout != "C":
        return None
    kind = Lanes(array.dtype, width.literal_value)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, array, *arguments[:2])
        pointer = builder.bitcast(address, context.get_value_type(kind).as_pointer())
        return builder.load(pointer, align=array.dtype.bitwidth // 8)

    return kind(array, types.intp, width), lower


@intrinsic
def store(_: Any, array: Any, start: Any, values: Any) -> Any:
    """array[start : start + width] = values."""
    if array.dtype != values.dtype or array.layout != "C":
        return None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, array, *arguments[:2])
        pointer = builder.bitcast(address, arguments[2].type.as_pointer())
        builder.store(arguments[2], pointer, align=array.dtype.bitwidth // 8)

    return types.void(array, types.intp, values), lower


@intrinsic
def gather(_: Any, array: Any, places: Any, offset: Any) -> Any:
    """array[place + offset] for each of a tuple of places."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        starts = cgutils.unpack_tuple(builder, arguments[1])
        addresses = [_address(context, builder, array, arguments[0], start) for start in starts]
        return _pack(builder, [builder.load(builder.gep(at, [arguments[2]])) for at in addresses])

    return Lanes(array.dtype, places.count)(array, places, types.intp), lower


@intrinsic
def pack(_: Any, values: Any) -> Any:
    """The lanes that hold a tuple of numbers of one type."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _pack(builder, cgutils.unpack_tuple(builder, arguments[0]))

    return Lanes(values.dtype, values.count)(values), lower


@intrinsic
def unpack(_: Any, values: Any) -> Any:
    """The lanes as a tuple."""
    kind = types.UniTuple(values.dtype, values.width)

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = map(ir.IntType(32), range(values.width))
        items = [builder.extract_element(arguments[0], place) for place in places]
        return context.make_tuple(builder, kind, items)

    return kind(values), lower


def _shuffle(*given: Any) -> Any:
    """The intrinsic for one or two vectors and then a pattern. A lone vector is joined to zeros."""
    values, pattern = given[0], given[-1]
    if not isinstance(pattern, types.StringLiteral):
        return None
    lanes = [values.width if mark == "-" else int(mark, 16) for mark in pattern.literal_value]

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
        second = arguments[1] if len(given) == 3 else ir.Constant(arguments[0].type, None)
        return builder.shuffle_vector(arguments[0], second, mask)

    return Lanes(values.dtype, len(lanes))(*given), lower


@intrinsic(prefer_literal=True)
def permute(_: Any, values: Any, pattern: Any) -> Any:
    """Rearrange lanes by a constant string: each digit names a lane, and "-" gives zero."""
    return _shuffle(values, pattern)


@intrinsic(prefer_literal=True)
def blend(_: Any, first: Any, second: Any, pattern: Any) -> Any:
    """`permute` the lanes of two vectors, numbered on from the first's in hexadecimal."""
    return _shuffle(first, second, pattern)


def _cast(instruction: Callable[[Any, Any], str]) -> Any:
    """An intrinsic (values, dtype) that changes type by the LLVM `instruction(source, target)`."""

    def cast(_: Any, values: Any, dtype: Any) -> Any:
        kind = Lanes(dtype.instance_type, values.width)

        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            if kind == values:
                return arguments[0]
            emit = getattr(builder, instruction(values.dtype, kind.dtype))
            return emit(arguments[0], context.get_value_type(kind))

        return kind(values, dtype), lower

    return intrinsic(cast)


def _conversion(source: Any, target: Any) -> str:
    """The name of the LLVM instruction that turns numbers of one type into another."""
    if isinstance(source, types.Integer):
        return "sitofp"
    if isinstance(target, types.Integer):
        return "fptosi"
    return "fpext" if target.bitwidth > source.bitwidth else "fptrunc"


convert = _cast(_conversion)  # the same numbers in another type; integers count as signed
reinterpret = _cast(lambda source, target: "bitcast")  # the same bits in another type


def _chooser(comparison: str) -> Any:
    """An intrinsic that keeps its first argument where the comparison holds, else its second."""

    def choose(_: Any, first: Any, second: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            left, right = _operands(context, builder, signature, arguments)
            floats = isinstance(first.dtype, types.Float)
            compare = builder.fcmp_ordered if floats else builder.icmp_unsigned
            return builder.select(compare(comparison, left, right), left, right)

        return first(first, second), lower

    return intrinsic(choose)


# Where the first argument is NaN these give the second, which is how callers screen NaNs out.
minimum = _chooser("<")
maximum = _chooser(">")


@intrinsic
def align_stack(_: Any) -> Any:
    """Start the caller's stack on a cache line, or the vectors that spill there straddle two."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        slot = cgutils.alloca_once(builder, ir.IntType(8))
        slot.align = 64
        builder.asm(ir.FunctionType(ir.VoidType(), [slot.type]), "", "r", [slot], side_effect=True)

    return types.void(), lower


@intrinsic
def sqrt(_: Any, values: Any) -> Any:
    """The square root of each lane."""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        name = f"llvm.sqrt.v{values.width}f{values.dtype.bitwidth}"
        function_type = ir.FunctionType(arguments[0].type, [arguments[0].type])
        function = cgutils.get_or_insert_function(builder.module, function_type, name)
        return builder.call(function, arguments)

    return values(values), lower

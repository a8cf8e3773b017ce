"""Fused multiply-adds that the source decides, not the optimiser.

numba copies a callee into each caller and optimises it again, and a process runs whichever copy
it loaded first, which depends on what was cached. So the copies must agree to the last bit, and
LLVM gets no fast-math licence, not even `contract`. Instead a sum or difference is fused with a
product that the same function has just computed, before any optimisation, as C compilers do.

This extends numba's private classes. If one is missing the import fails, and `compiled` goes on
without fusing.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, compiler, lowering, typed_passes
from numba.core.compiler_machinery import register_pass

# These are looked up here, so that their absence shows on import and not in mid-compilation.
_lower_binop = lowering.Lower.lower_binop
_standard_pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline
_declare_function = cgutils.get_or_insert_function


def _is(value: Any, *operations: str) -> bool:
    """Whether an LLVM value is the result of one of these operations."""
    return isinstance(value, ir.Instruction) and value.opname in operations


def _multiply_add(builder: Any, first: Any, second: Any, addend: Any) -> Any:
    """first × second + addend: one rounding if the CPU has the instruction, and two if not."""
    kind = addend.type
    if isinstance(kind, ir.VectorType):
        name = f"llvm.fmuladd.v{kind.count}{kind.element.intrinsic_name}"
    else:
        name = f"llvm.fmuladd.{kind.intrinsic_name}"
    signature = ir.FunctionType(kind, [kind] * 3)
    function = _declare_function(builder.module, signature, name)
    return builder.call(function, (first, second, addend))


class _FusingLower(lowering.Lower):
    """Writes LLVM's instructions as numba does, but for a product that is added or subtracted."""

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        result = _lower_binop(self, resty, expr, op)
        if not _is(result, "fadd", "fsub"):
            return result
        builder, subtracts = self.builder, result.opname == "fsub"
        left, right = result.operands
        if _is(right, "fmul"):  # the right one first, so that a long sum fuses every term
            first, second = right.operands
            return _multiply_add(builder, builder.fneg(first) if subtracts else first, second, left)
        if _is(left, "fmul"):
            first, second = left.operands
            return _multiply_add(
                builder, first, second, builder.fneg(right) if subtracts else right
            )
        return result


@register_pass(mutates_CFG=True, analysis_only=False)
class _FusingPass(typed_passes.NativeLowering):
    _name = "slowtrend_fusing_lowering"
    lowering_class = _FusingLower


class FusingCompiler(compiler.CompilerBase):
    """numba's own pipeline, with `_FusingPass` in place of its pass that writes LLVM's code."""

    def define_pipelines(self) -> list[Any]:
        pipeline = _standard_pipeline(self.state)
        pipeline.passes = [
            (_FusingPass if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]

"""How Numba compiles a function that other compiled functions call: to LLVM's intermediate code, and no further.

Left to itself, Numba optimizes each function, wraps it for Python and turns it into machine code; then does so again
inside each caller, and anew for each constant argument. Only the outermost function needs any of that, which makes
the first run much shorter. This uses Numba's private names: see the bound on its version in pyproject.toml.
"""

from __future__ import annotations

from types import FunctionType, SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, compile_result
from numba.core.registry import CPUDispatcher

from lagwise.thermal.machine_code import CodeCache

# Passes for what our functions do not have: closures, `with`, array expressions and branches on a type.
_IDLE_PASSES = ("InlineClosureLikes", "WithLifting", "NopythonRewrites", "InlineOverloads", "DeadBranchPrune")


class _LinkOnlyLibrary(JITCodeLibrary):
    """Holds code for its callers to link in. It is never run itself."""

    @property
    def codegen(self) -> Any:
        """Once it is finished, Numba asks for this only to set an environment, which only running code has."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()  # type: ignore[no-untyped-call]
        return 0


class LeanCompiler(Compiler):
    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()  # type: ignore[no-untyped-call]
        for pipeline in pipelines:
            pipeline.passes[:] = [step for step in pipeline.passes if step[0].__name__ not in _IDLE_PASSES]
            pipeline.finalize()
        return pipelines


class _LinkOnlyCompiler(LeanCompiler):
    def define_pipelines(self) -> Any:
        codegen, name = self.state.targetctx.codegen(), self.state.func_id.func_qualname
        self.state.library = _LinkOnlyLibrary(codegen, name)  # type: ignore[no-untyped-call]
        return super().define_pipelines()


class _IntermediateCache(CodeCache):
    """Keeps the intermediate code, so that two processes can share the work of the first run."""

    suffix = ".bc"

    def parts_of(self, result: Any) -> tuple[Any, ...]:
        result.fndesc.typemap = result.fndesc.calltypes = None  # large, and of no use once the code exists
        return result.library._final_module.as_bitcode(), result.fndesc, result.environment, result.signature

    def from_parts(self, context: Any, parts: tuple[Any, ...]) -> object:
        bitcode, description, environment, signature = parts
        library = _LinkOnlyLibrary(context.codegen(), description.qualname)  # type: ignore[no-untyped-call]
        library._final_module, library._finalized = llvm.parse_bitcode(bitcode), True
        return compile_result(
            typing_context=context.typing_context,
            target_context=context,
            entry_point=context.get_executable(library, description, environment),
            signature=signature,
            objectmode=False,
            fndesc=description,
            library=library,
            environment=environment,
        )


class _Callee(CPUDispatcher):
    def __init__(self, function: FunctionType, **options: Any) -> None:
        super().__init__(function, **options)
        self._cache = _IntermediateCache(function, options["targetoptions"])

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


def callee(function: FunctionType, options: dict[str, object]) -> CPUDispatcher:
    """The function as compiled code sees it."""
    own = {**options, "nopython": True, "no_cpython_wrapper": True}
    return _Callee(function, targetoptions=own, pipeline_class=_LinkOnlyCompiler)

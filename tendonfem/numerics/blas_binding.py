"""SciPy's BLAS and LAPACK, bound so that cached kernels can call them. See `blas` for their use.

Fortran takes every argument by address. Importing this raises if numba's internals or SciPy's
integers are not as expected.
"""

from importlib import import_module
from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.core.cgutils import alloca_once_value
from numba.extending import get_cython_function_address, intrinsic

from tendonfem.numerics.compiled import inlined

Dense = tuple[np.ndarray, Any, int]
_LOWER, _RIGHT, _PLAIN, _TRANSPOSED = (ord(letter) for letter in "LRNT")


def _bind(library: str, name: str, argument_count: int) -> Any:
    module = f"scipy.linalg.cython_{library}"
    if " int *" not in repr(import_module(module).__pyx_capi__[name]):
        raise ImportError(f"{name} does not take 32-bit integers")
    # A named symbol, unlike a ctypes pointer, survives in numba's cache.
    add_symbol(f"tendonfem_{name}", get_cython_function_address(module, name))
    return types.ExternalFunction(f"tendonfem_{name}", types.void(*[types.intp] * argument_count))


dpotrf = _bind("lapack", "dpotrf", 5)
dtrsm = _bind("blas", "dtrsm", 11)
dsyrk = _bind("blas", "dsyrk", 10)
dgemm = _bind("blas", "dgemm", 13)


@intrinsic
def ref(_: Any, value: Any) -> Any:
    """The address of a copy of a double, or of an integer or letter as 32 bits."""
    stored = types.float64 if isinstance(value, types.Float) else types.int32

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        converted = context.cast(builder, arguments[0], signature.args[0], stored)
        slot = alloca_once_value(builder, converted)
        return builder.ptrtoint(slot, context.get_value_type(types.intp))

    return types.intp(value), generate


@inlined
def address(array: np.ndarray, index: int | np.intp) -> int:
    return np.intp(array.ctypes.data) + array.itemsize * index  # type: ignore[return-value]


@inlined
def potrf(n: int, a: Dense) -> bool:
    info = np.zeros(1, np.int32)
    dpotrf(ref(_LOWER), ref(n), address(a[0], a[1]), ref(a[2]), address(info, np.intp(0)))
    return info[0] == 0


@inlined
def trsm(transposed: bool, m: int, n: int, a: Dense, b: Dense) -> None:
    dtrsm(
        ref(_RIGHT), ref(_LOWER), ref(_TRANSPOSED if transposed else _PLAIN), ref(_PLAIN), ref(m),
        ref(n), ref(1.0), address(a[0], a[1]), ref(a[2]), address(b[0], b[1]), ref(b[2]),
    )  # fmt: skip


@inlined
def syrk(n: int, k: int, a: Dense, c: Dense) -> None:
    dsyrk(
        ref(_LOWER), ref(_PLAIN), ref(n), ref(k), ref(1.0), address(a[0], a[1]), ref(a[2]),
        ref(0.0), address(c[0], c[1]), ref(c[2]),
    )  # fmt: skip


@inlined
def gemm(
    transposed: bool, m: int, n: int, k: int, alpha: float, a: Dense, b: Dense, beta: float,
    c: Dense,
) -> None:  # fmt: skip
    dgemm(
        ref(_PLAIN), ref(_TRANSPOSED if transposed else _PLAIN), ref(m), ref(n), ref(k),
        ref(alpha), address(a[0], a[1]), ref(a[2]), address(b[0], b[1]), ref(b[2]), ref(beta),
        address(c[0], c[1]), ref(c[2]),
    )  # fmt: skip

"""Builds each folder of C files under ``src/dfactor/kernel`` as one optional extension."""

import os
from pathlib import Path

from setuptools import Extension, setup

KERNELS = Path("src/dfactor/kernel")
wanted = os.environ.get("DFACTOR_KERNELS")  # a comma-separated subset, for development

setup(
    ext_modules=[
        Extension(
            f"dfactor.kernel._{folder.name}",
            sources=sorted(path.as_posix() for path in folder.glob("*.c")),
            depends=sorted(path.as_posix() for path in KERNELS.rglob("*.h")),
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            extra_compile_args=["-O3", "-pthread"],
            extra_link_args=["-pthread"],
            py_limited_api=True,
            optional=True,  # without a compiler, python-flint does the same work
        )
        for folder in sorted({path.parent for path in KERNELS.glob("*/*.c")})
        if wanted is None or folder.name in wanted.split(",")
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)

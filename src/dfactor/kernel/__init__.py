"""The compiled inner loops, and their loading."""

import importlib
import os
from functools import cache
from types import ModuleType


@cache
def _extension(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(f"{__name__}._{name}")
    except ImportError:
        return None


def load(name: str) -> ModuleType | None:
    """The compiled kernel ``name``, or None if it was not built or ``DFACTOR_NO_KERNEL=1``."""
    if os.environ.get("DFACTOR_NO_KERNEL", "0") not in ("", "0"):
        return None
    return _extension(name)

"""Optional dependencies."""

import importlib
from typing import Any


def extra(module: str, name: str) -> Any:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}: run `pip install {package}`, or install metamerism[{name}]"
        ) from error

"""The packages that cannot be had on Python 3.15 or with no GIL. Their tests are skipped there."""

import importlib
import sys
import sysconfig
from importlib.util import find_spec

import pytest

from metamerism._spectral.colour_science import colour_science

_REASON = "it needs a package that does not support this Python"


class _Missing:
    def __getattr__(self, name):
        if name.startswith("_") or name == "pytestmark":  # pytest is looking for tests
            raise AttributeError(name)
        pytest.skip(_REASON)


def _optional(name, load):
    """The module or a stand-in, and a mark for the tests that use it indirectly."""
    missing = find_spec(name) is None
    excused = sys.version_info >= (3, 15) or sysconfig.get_config_var("Py_GIL_DISABLED")
    assert not missing or excused, f"{name} should have been installed"
    return _Missing() if missing else load(), pytest.mark.skipif(missing, reason=_REASON)


colour, needs_colour = _optional("colour", colour_science)
osqp, needs_osqp = _optional("osqp", lambda: importlib.import_module("osqp"))
tifffile, needs_tifffile = _optional("tifffile", lambda: importlib.import_module("tifffile"))
h5py, _ = _optional("h5py", lambda: importlib.import_module("h5py"))
OpenEXR, _ = _optional("OpenEXR", lambda: importlib.import_module("OpenEXR"))


def skip_without_colour():
    if isinstance(colour, _Missing):
        pytest.skip(_REASON)

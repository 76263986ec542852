"""Metamer mismatch bodies: all that one colour can become under another light or observer.

Start with `Mismatch`. Every example in the help assumes these two imports.

>>> import numpy as np
>>> import metamerism as mm
>>> body = mm.Mismatch("D65", "A").body(reflectance=0.19)
>>> round(body.delta_e)  # how far a match to 19% grey can drift from daylight to tungsten
24
"""

from inspect import get_annotations as _get_annotations
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._base.errors import NumericalError, OutsideSolidError
from ._base.spelling import spelling_hint as _spelling_hint
from ._engine.methods import LP, Adaptive, Exact, FiveTransition, HalfSpace, Interpolated
from ._io.sources import read_reflectances, read_spectra
from ._pair.camera import camera_index
from ._pair.mismatch import Mismatch
from ._results.body import Body
from ._results.forecast import Forecast
from ._results.measurements import Measurements
from ._results.pictures import plot, view
from ._spectral.cube import Cube
from ._spectral.spectra import Spectra
from ._system import ColourSystem

__version__ = "0.3.0"
__all__ = [
    "LP",
    "Adaptive",
    "Body",
    "ColourSystem",
    "Cube",
    "Exact",
    "FiveTransition",
    "Forecast",
    "HalfSpace",
    "Interpolated",
    "Measurements",
    "Mismatch",
    "NumericalError",
    "OutsideSolidError",
    "Spectra",
    "camera_index",
    "plot",
    "read_reflectances",
    "read_spectra",
    "view",
]

# Tracebacks and pickles then use the public names, which do not change. A class's hints are
# resolved first, as they would then be looked for here.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__annotations__ = _get_annotations(_public, eval_str=True)
    _public.__module__ = __name__

if not _TYPE_CHECKING:  # which would take any name to exist

    def __getattr__(name: str) -> object:
        hint = _spelling_hint(name, __all__)
        raise AttributeError(f"module 'metamerism' has no attribute {name!r}{hint}")

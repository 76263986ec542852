"""Metamer mismatch bodies: all that one colour can become under another light or observer.

>>> import metamerism as mm
>>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
>>> round(body.volume)
192
"""

from ._body import Body
from ._camera import camera_index
from ._core import NumericalError, OutsideSolidError
from ._measurements import Measurements
from ._methods import LP, Adaptive, Exact, FiveTransition, HalfSpace
from ._mismatch import Mismatch
from ._sources import read_reflectances, read_spectra
from ._spectral.spectra import Spectra
from ._system import ColourSystem

__version__ = "0.1.0"
__all__ = [
    "LP",
    "Adaptive",
    "Body",
    "ColourSystem",
    "Exact",
    "FiveTransition",
    "HalfSpace",
    "Measurements",
    "Mismatch",
    "NumericalError",
    "OutsideSolidError",
    "Spectra",
    "camera_index",
    "read_reflectances",
    "read_spectra",
]

# Tracebacks and pickles then use the public names, which do not change.
for _name in __all__:
    globals()[_name].__module__ = __name__

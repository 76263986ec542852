"""Metamer mismatch bodies: all that one colour can become under another light or observer.

>>> import metamerism as mm
>>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
>>> round(body.volume)
192
"""

from ._body import Body
from ._core import NumericalError, OutsideSolidError
from ._methods import LP, Adaptive, Exact, HalfSpace
from ._mismatch import Mismatch
from ._spectra import Spectra
from ._system import ColourSystem

__version__ = "0.1.0"
__all__ = [
    "LP",
    "Adaptive",
    "Body",
    "ColourSystem",
    "Exact",
    "HalfSpace",
    "Mismatch",
    "NumericalError",
    "OutsideSolidError",
    "Spectra",
]

# Tracebacks and pickles then use the public names, which do not change.
for _name in __all__:
    globals()[_name].__module__ = __name__

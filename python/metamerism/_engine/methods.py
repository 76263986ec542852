"""The ways to compute a body."""

import math
import numbers
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .. import _core
from .._base.checks import suggestion, whole_number
from .._base.immutable import Stored


def _check_sampling(method: "LP | HalfSpace | FiveTransition") -> None:
    object.__setattr__(method, "samples", whole_number(method.samples, "samples", 1, 10**10))
    object.__setattr__(method, "seed", whole_number(method.seed, "seed", 0, 2**64 - 1))
    if not isinstance(getattr(method, "orthonormal", True), bool | np.bool_):
        raise ValueError("orthonormal must be True or False")


@dataclass(frozen=True)
class Adaptive(Stored):
    """The default: add points to the body until its volume is known well enough.

    Both bounds are proven. The method's name as a string is "adaptive".

    Args:
        rtol: the bounds end with upper - lower <= rtol * lower. It may be as small as 1e-8. Where
            `delta_e` is to be taken from the centroid, one over 0.03 counts as that.

    Examples:
        >>> pair = mm.Mismatch("D65", "A")
        >>> lower, upper = pair.body(reflectance=0.5, method=mm.Adaptive(1e-3)).volume_bounds
        >>> lower < 192.484 < upper <= 1.001 * lower
        True
    """

    rtol: float = 0.01

    def __post_init__(self) -> None:
        if not (isinstance(self.rtol, numbers.Real) and 1e-8 <= self.rtol < math.inf):
            raise ValueError(
                f"rtol must be finite and at least 1e-8, not {self.rtol!r}; Exact has no error"
            )

    def _native(self) -> _core.Adaptive:
        return _core.Adaptive(self.rtol)


@dataclass(frozen=True)
class Exact(Stored):
    """Every face of the body, and its volume to about 1e-9. Its name is "exact".

    It takes up to 2,000 wavelengths, and 3 channels in the second system.

    Examples:
        >>> round(mm.Mismatch("D65", "A").body(reflectance=0.5, method=mm.Exact()).volume, 5)
        192.48396
    """

    def _native(self) -> _core.Exact:
        return _core.Exact()


@dataclass(frozen=True)
class LP(Stored):
    """The hull of the extreme points in random directions. Its name is "lp".

    This is section 4 of Mackiewicz, Rivertz and Finlayson (2019). The volume is a lower bound.

    Args:
        samples: the number of directions, up to 10**10.
        orthonormal: whether to spread the directions evenly for the body's own shape.
        seed: chooses the random numbers. The same seed gives the same body.
        solver: "native", "highs" or "osqp". All take the same directions.

    Examples:
        >>> round(mm.Mismatch("D65", "A").body(reflectance=0.5, method=mm.LP(500)).volume)
        186
    """

    samples: int = 1000
    orthonormal: bool = True
    seed: int = 0
    solver: str = "native"

    def __post_init__(self) -> None:
        _check_sampling(self)
        if self.solver not in ("native", "highs", "osqp"):
            raise ValueError(f"solver must be 'native', 'highs' or 'osqp', not {self.solver!r}")

    def _native(self) -> _core.LP:
        return _core.LP(self.samples, self.orthonormal, self.seed)


@dataclass(frozen=True)
class HalfSpace(Stored):
    """A body that encloses every metamer, cut out by random planes. Its name is "halfspace".

    This is section 5 of Mackiewicz, Rivertz and Finlayson (2019). The volume is an upper bound.
    A pair keeps its half-spaces for the next colour.

    Args:
        samples: the number of half-spaces, up to 10**10.
        orthonormal: whether to spread the directions evenly for the body's own shape.
        seed: chooses the random numbers. The same seed gives the same body.

    Examples:
        >>> round(mm.Mismatch("D65", "A").body(reflectance=0.5, method=mm.HalfSpace()).volume, -1)
        200.0
    """

    samples: int = 10**6
    orthonormal: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        _check_sampling(self)

    def _native(self) -> _core.HalfSpace:
        return _core.HalfSpace(self.samples, self.orthonormal, self.seed)


@dataclass(frozen=True)
class FiveTransition(Stored):
    """The hull of random metamers that step between 0 and 1 five times.

    This is the method of Logvinenko, Funt and Godau (doi 10.1109/TIP.2013.2283148), behind many
    published values. The volume is a lower bound, and does not reach the true one with more
    samples. Its name is "five-transition".

    Args:
        samples: the number of metamers, up to 10**10.
        seed: chooses the random numbers. The same seed gives the same body.

    Examples:
        >>> pair = mm.Mismatch("D65", "A")
        >>> round(pair.body(reflectance=0.5, method=mm.FiveTransition()).volume, -1)
        150.0
    """

    samples: int = 10**4
    seed: int = 0

    def __post_init__(self) -> None:
        _check_sampling(self)

    def _native(self) -> _core.FiveTransition:
        return _core.FiveTransition(self.samples, self.seed)


@dataclass(frozen=True)
class Interpolated(Stored):
    """For `measure` on very many colours: bounds for each of them from the bodies of a few.

    Every colour's volume bounds are proven. Its centroid and its CIEDE2000 are estimates. The first
    system may have up to 3 channels. The method's name is "interpolated".

    Args:
        rtol: the bounds end with upper - lower <= rtol * lower. It may be as small as 1e-4.

    Examples:
        >>> pair = mm.Mismatch("D65", "A")
        >>> greys = np.linspace(0.1, 0.9, 10_000)[:, None] * pair.first.white
        >>> lower, upper = pair.measure(colour=greys, method=mm.Interpolated(0.05)).volume_bounds.T
        >>> bool((upper <= 1.05 * lower).all())
        True
    """

    rtol: float = 0.05

    def __post_init__(self) -> None:
        if not (isinstance(self.rtol, numbers.Real) and 1e-4 <= self.rtol < math.inf):
            raise ValueError(
                f"rtol must be finite and at least 1e-4, not {self.rtol!r}; Adaptive goes lower"
            )


Method: TypeAlias = Adaptive | Exact | LP | HalfSpace | FiveTransition
METHODS: dict[str, type[Method | Interpolated]] = {
    "adaptive": Adaptive,
    "exact": Exact,
    "lp": LP,
    "halfspace": HalfSpace,
    "five-transition": FiveTransition,
    "interpolated": Interpolated,
}


def as_method(method: Method | Interpolated | str) -> Method:
    """One that makes a body."""
    chosen = as_batch_method(method)
    if isinstance(chosen, Interpolated):
        raise ValueError("Interpolated is for measure, on many colours; one body needs Adaptive")
    return chosen


def as_batch_method(method: Method | Interpolated | str) -> Method | Interpolated:
    if isinstance(method, Method | Interpolated):
        return method
    if isinstance(method, str) and method.lower() in METHODS:
        return METHODS[method.lower()]()
    hint = suggestion(method, METHODS) if isinstance(method, str) else ""
    raise ValueError(
        f"method must be one of {', '.join(METHODS)}, or an object such as LP(500), not "
        f"{method!r}{hint}"
    )

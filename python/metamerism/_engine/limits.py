"""Which reflectances count as metamers, as arrays."""

from dataclasses import dataclass

from .._base.arrays import Floats


@dataclass(frozen=True)
class Limits:
    """For q wavelengths and n first channels. None is no limit."""

    lower: Floats | None = None  # (q,)
    upper: Floats | None = None  # (q,)
    basis: Floats | None = None  # (q, d)
    steps: Floats | None = None  # (q - 1,): the largest change from one wavelength to the next
    mixtures: Floats | None = None  # (k, q)
    tolerance: Floats | None = None  # (n,)

    def narrowing(self) -> str:
        """The arguments of `Mismatch` that leave some reflectances out, or "" if none does."""
        used = {
            "bounds": self.lower is not None
            and self.upper is not None
            and (self.lower.any() or (self.upper < 1).any()),
            "basis": self.basis is not None,
            "max_slope": self.steps is not None,
            "mixtures": self.mixtures is not None,
        }
        return " and ".join(name for name, given in used.items() if given)

"""The types of other packages' objects, with no need to import those packages."""

from typing import TYPE_CHECKING, Any, Protocol

__all__ = ["Axes", "DataFrame", "Distribution", "Executor", "PandasTable"]

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
else:
    Axes = DataFrame = Any


class Distribution(Protocol):
    """`Spectra`, or one or more of colour-science's spectral distributions."""

    @property
    def wavelengths(self) -> Any: ...
    @property
    def values(self) -> Any: ...


class PandasTable(Protocol):
    """A `DataFrame` or a `Series`."""

    @property
    def index(self) -> Any: ...
    def to_numpy(self) -> Any: ...


class Executor(Protocol):
    """One of `concurrent.futures`, or a Dask client."""

    def submit(self, *args: Any, **kwargs: Any) -> Any: ...

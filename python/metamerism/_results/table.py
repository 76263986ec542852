"""What the results for many colours share: a length, indexing, and a table for pandas."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from .._base.arrays import Bools, Floats
from .._base.extras import extra
from .._base.foreign import DataFrame
from .._base.immutable import Immutable, State
from .._spectral.spectra import position_of


class RowLabels(NamedTuple):
    """The index of a pandas table of colours, as plain values."""

    values: np.ndarray
    titles: tuple[Any, ...]

    @classmethod
    def of(cls, table: Any) -> Self | None:
        if not (hasattr(table, "iloc") and hasattr(table, "columns")):
            return None
        return cls(np.array(table.index.to_numpy()), tuple(table.index.names))


class ColourTable(Immutable):
    """Arrays that all have the leading shape of some colours."""

    _ARRAYS: ClassVar[tuple[str, ...]]  # some may be None

    colour: Floats
    inside: Bools
    names: tuple[str, ...] | None
    _labels: RowLabels | None

    def __len__(self) -> int:
        if self.inside.ndim == 0:
            raise TypeError("the table of a single colour has no length")
        return len(self.inside)

    def __bool__(self) -> bool:
        return True  # whatever its length

    def __getitem__(self, key: Any) -> Self:
        labels = self._labels
        if isinstance(key, str):
            key = position_of(
                key, self.names or list(map(str, labels.values.flat if labels else ()))
            )
        parts = key if isinstance(key, tuple) else (key,)
        ellipsis = () if any(part is Ellipsis for part in parts) else (Ellipsis,)

        def chosen(values: np.ndarray) -> np.ndarray:
            channels = (slice(None),) * (values.ndim - self.inside.ndim)
            return np.asarray(values[(*parts, *ellipsis, *channels)])

        names = self.names and tuple(
            chosen(np.array(self.names, dtype=object).reshape(self.inside.shape)).flat
        )
        table = type(self).__new__(type(self))
        table._set(**vars(self))
        table._set(names=names, _labels=labels and labels._replace(values=chosen(labels.values)))
        arrays = {name: vars(self)[name] for name in self._ARRAYS}
        table._set(**{name: chosen(one) for name, one in arrays.items() if one is not None})
        return table

    def _results(self) -> dict[str, np.ndarray]:
        """The columns that follow those of the colour."""
        raise NotImplementedError

    def _columns(self) -> dict[str, np.ndarray]:
        columns = {
            **({} if self.names is None else {"name": np.array(self.names, dtype=object)}),
            **by_channel("colour", self.colour),
            "inside": self.inside,
            **self._results(),
        }
        return {name: values.ravel() for name, values in columns.items()}

    def _with_names(self, members: Iterable[str]) -> dict[str, np.ndarray]:
        """These arrays, and the names if there are any, for an .npz."""
        arrays = {member: getattr(self, member) for member in members}
        return arrays | ({} if self.names is None else {"names": np.array(self.names)})

    def _state(self) -> State:
        state = {name.removeprefix("_"): value for name, value in vars(self).items()}
        return state | {"labels": self._labels and tuple(self._labels)}

    def to_pandas(self) -> DataFrame:
        """The table for pandas.

        Returns:
            A `DataFrame` with one row for each colour, in C order. If the colours came as a
                `DataFrame`, it has their index.

        Examples:
            >>> table = mm.Mismatch("D65", "A").measure(reflectance="ces99")
            >>> table.to_pandas().nlargest(1, "volume")["name"].tolist()
            ['CES91']
        """
        pandas = extra("pandas", "pandas")
        frame: DataFrame = pandas.DataFrame(self._columns())
        if self._labels is not None:
            values, titles = self._labels.values.ravel(), self._labels.titles
            frame.index = (
                pandas.MultiIndex.from_tuples(values, names=titles)
                if len(titles) > 1
                else pandas.Index(values, name=titles[0])
            )
        return frame


def by_channel(name: str, values: Floats) -> dict[str, Floats]:
    return {f"{name}_{c + 1}": values[..., c] for c in range(values.shape[-1])}

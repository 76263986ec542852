"""The files that a command writes. Their names are checked before the work."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from .._base.csv_writer import csv_file, need_name_of_csv, write_csv
from .._base.extras import extra
from .._base.output import replacing
from .._io.formats.mesh import mesh_writer
from .._io.workbook import check_workbook, write_workbook
from .._results.pictures import Bodies, labelled, plot, view
from .._show.drawing import Space
from .._show.plot import figure_size, new_axes
from .._show.pyplot import matplotlib, plain
from .._show.spaces import check_space
from .._show.view import as_text
from .._system import ColourSystem
from .inputs import refuse_overwriting_input

Columns = Mapping[str, np.ndarray]
Rows = list[dict[str, Any]]

_OUTPUTS = ("output", "plot", "mesh", "spectra")
_PAGES = ("html", "htm")
_DOTS_PER_INCH = 200
# CSV ends its lines in CR LF. On Windows, standard output adds the CR itself.
_PRINTED_LINE_END = "\n" if sys.platform == "win32" else "\r\n"


def check_outputs(args: Namespace, system: ColourSystem | None) -> None:
    """`system` is the one in whose channels the bodies will be, if any are to be saved."""
    given = {name: path for name in _OUTPUTS if (path := vars(args).get(name)) is not None}
    for path in given.values():
        refuse_overwriting_input(path, args)
    if len({Path(path).expanduser().resolve() for path in given.values()}) < len(given):
        raise ValueError("two outputs have the same name, so one would be lost")
    if "mesh" in given and system:
        mesh_writer(args.mesh, len(system.white))
    if "spectra" in given and system:
        system._need_xyz("--spectra")
        need_name_of_csv(args.spectra)
    if "plot" in given:
        check_picture(args.plot)
        if "space" in args and system:
            check_space(args.space or "xyz", len(system.white), system._is_xyz)
    elif vars(args).get("space"):
        raise ValueError("--space chooses the axes of --plot, but no plot was asked for")


def check_picture(path: str) -> None:
    if kind_of(path) in _PAGES:
        extra("plotly", "view")
    elif kind_of(path) not in matplotlib("figure").Figure().canvas.get_supported_filetypes():
        raise ValueError(
            f"the name of a plot must end in .png, .pdf, .svg, .html or the like, unlike {path!r}"
        )


def save_picture(bodies: Bodies, path: str, space: Space, title: str) -> None:
    if kind_of(path) in _PAGES:
        view(bodies, space).update_layout(title_text=as_text(title)).write_html(path)
        return
    drawings = [one for _, one in labelled(bodies)]
    size = figure_size(with_legend=sum(one.share is None for one in drawings) > 1)
    figure = matplotlib("figure").Figure(size, layout="constrained")
    ax = plot(bodies, space, new_axes(figure, drawings, space))
    _, line_end, note = ax.get_title().rpartition("\n")
    ax.title.set_text(plain(title) + (line_end and line_end + note))
    save_figure(figure, path)


def save_figure(figure: Any, path: str) -> None:
    with replacing(path) as file:
        figure.savefig(file, format=kind_of(path), dpi=_DOTS_PER_INCH)


@contextmanager
def rows_saved(args: Namespace, names: Iterable[str], count: int) -> Iterator[Rows]:
    """For a command whose picture is a chart: checks its outputs, and saves the rows to any -o."""
    check_outputs(args, None)
    if args.plot is not None and kind_of(args.plot) in _PAGES:
        raise ValueError("this chart is saved as .png, .pdf or .svg, and not as a page")
    rows: Rows = []
    with nullcontext() if args.output is None else table_writer(args.output, names, count) as write:
        yield rows
        if write is not None:
            write(columns_of(rows, rows[0]))


@contextmanager
def table_writer(
    path: str | None, names: Iterable[str], rows: int
) -> Iterator[Callable[[Columns], None]]:
    """Opens the file first, so that a bad path costs no work. With no path, it prints."""
    if path is None:
        yield lambda columns: write_csv(_rows(columns), sys.stdout, line_end=_PRINTED_LINE_END)
    elif kind_of(path) == "npz":
        with replacing(path) as archive:
            yield lambda columns: np.savez(archive, **_unpickled(columns))
    elif kind_of(path) == "xlsx":
        check_workbook(rows)
        with replacing(path) as workbook:
            yield lambda columns: write_workbook(list(_rows(columns)), workbook)
    else:
        with csv_file(path, names) as file:
            yield lambda columns: write_csv(_rows(columns), file)


def columns_of(rows: Sequence[Mapping[str, Any]], keys: Iterable[str]) -> Columns:
    """A missing number is NaN."""
    return {
        key: np.array(
            [row[key] for row in rows], object if isinstance(rows[0][key], str) else float
        )
        for key in keys
    }


def _unpickled(columns: Columns) -> dict[str, Any]:
    """NumPy would pickle an array of objects."""
    return {
        name: values.astype(str) if values.dtype == object else values
        for name, values in columns.items()
    }


def _rows(columns: Columns) -> Iterator[tuple[object, ...]]:
    yield tuple(columns)
    yield from zip(*(values.tolist() for values in columns.values()), strict=True)


def kind_of(path: str) -> str:
    return Path(path).suffix[1:].lower()

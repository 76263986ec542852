"""Threads and the progress bar for a call into the core."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .. import _core
from .._base.checks import whole_number

Show = Callable[[float], None] | None  # to be called with the share done


_MOST_THREADS = 4096
_BAR_STEPS = 1000
_BRIEF_SECONDS = 0.5


@contextmanager
def progress_bar(progress: bool) -> Iterator[Show]:
    """The bar is wiped at the end if the work took under half a second."""
    if not progress:
        yield None
        return
    from tqdm.auto import tqdm

    layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=_BAR_STEPS, miniters=0, bar_format=layout) as bar:

        def show(share: float) -> None:
            bar.update(int(_BAR_STEPS * share) - bar.n)

        try:
            yield show
            show(1)
            bar.refresh()
        finally:
            bar.leave = bar.format_dict["elapsed"] > _BRIEF_SECONDS


def control_of(threads: int | None = None, show: Show = None) -> _core.Control:
    """Every call takes one, so that Ctrl-C can stop it."""
    return _core.Control(
        0 if threads is None else whole_number(threads, "threads", 1, _MOST_THREADS), show
    )

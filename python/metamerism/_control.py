"""Threads and the progress bar for a call into the core."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _core
from ._methods import whole_number


@contextmanager
def progress_bar(progress: bool | float) -> Iterator[Callable[[float], None] | None]:
    """A function to call with the share done, or None. A float delays the bar, in seconds."""
    if not progress:
        yield None
        return
    from tqdm.auto import tqdm

    delay = progress if isinstance(progress, float) else 0
    layout = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=1000, delay=delay, leave=not delay, miniters=0, bar_format=layout) as bar:

        def show(share: float) -> None:
            bar.update(int(1000 * share) - bar.n)

        yield show
        show(1)


def control_of(
    threads: int | None = None, show: Callable[[float], None] | None = None
) -> _core.Control:
    """Every call takes one, so that Ctrl-C can stop it."""
    return _core.Control(0 if threads is None else whole_number(threads, "threads", 1, 4096), show)

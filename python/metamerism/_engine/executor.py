"""Measuring on a `concurrent.futures` executor.

A pair may be large, so each worker keeps it. An executor cannot be told which worker to use, so a
chunk goes out bare. If it comes back from a worker that lacks the pair, it goes out again with it.
"""

import concurrent.futures
import functools
import hashlib
import os
import pickle
import platform
import queue
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._base.arrays import Floats
from .._base.foreign import Executor
from .control import Show
from .methods import Method
from .problem import Problem, Results

_Part = TypeVar("_Part")
_LEAST_CHUNKS = 64  # so that workers finish together, and the bar moves
_MOST_COLOURS_PER_CHUNK = 256  # about a second
_PAIRS_KEPT = 2  # by a worker, so that two jobs at once do not drive each other's out
_BYTES_TO_SCATTER = 2**20  # Dask wants anything larger sent apart from its tasks

_kept: dict[bytes, Problem] = {}  # on a worker, with their half-spaces, by digest


def measure_on(
    executor: Executor,
    problem: Problem,
    colours: Floats,
    method: Method,
    threads: int | None,
    show: Show,
) -> Results:
    problem.measure(colours[:0], method, threads)  # bad settings fail here, not on a worker
    work = functools.partial(Problem.measure, method=method, threads=threads or 1)
    # NaN differs from itself, and infinity is no more possible.
    comparable = np.where(np.isnan(colours), np.inf, colours)
    distinct, places = np.unique(comparable, axis=0, return_inverse=True)
    parts = zip(*_Workers(executor, problem).in_chunks(work, distinct, show), strict=True)
    return Results._make(np.concatenate(part)[places.ravel()] for part in parts)


def nodes_on(
    executor: Executor, problem: Problem, threads: int | None
) -> Callable[[Floats, float, bool], Floats]:
    """For interpolation, which asks for the bodies of a round at a time."""
    workers = _Workers(executor, problem)

    def nodes(colours: Floats, rtol: float, final: bool) -> Floats:
        work = functools.partial(Problem.node_table, rtol=rtol, final=final, threads=threads or 1)
        distinct, places = np.unique(colours, axis=0, return_inverse=True)
        return np.concatenate(workers.in_chunks(work, distinct, None))[places.ravel()]

    return nodes


class _Lacking(NamedTuple):
    """The answer of a worker that does not have the pair."""

    host: str
    process: int


class _Workers:
    """Placing the chunks, and retrying those that fail, is the executor's work."""

    def __init__(self, executor: Any, problem: Problem) -> None:
        self._packed = pickle.dumps(problem)
        self._digest = hashlib.sha256(self._packed).digest()
        self._with_every_chunk = None
        if hasattr(executor, "get_executor"):  # a Dask client, whose futures are of another kind
            if len(self._packed) > _BYTES_TO_SCATTER and executor.nthreads():
                self._with_every_chunk = executor.scatter(self._packed, broadcast=True, hash=False)
            executor = executor.get_executor(pure=False)
        self._executor: concurrent.futures.Executor = executor

    def in_chunks(
        self, work: Callable[[Problem, Floats], _Part], colours: Floats, show: Show
    ) -> list[_Part]:
        size = min(max(1, len(colours) // _LEAST_CHUNKS), _MOST_COLOURS_PER_CHUNK)
        starts = range(0, max(1, len(colours)), size)
        finished = queue.SimpleQueue[concurrent.futures.Future[Any]]()
        sent: dict[concurrent.futures.Future[Any], tuple[int, _Lacking | None]] = {}
        parts: dict[int, _Part] = {}
        owed: set[_Lacking] = set()  # the workers for which the pair is on its way
        held: list[int] = []  # the chunks that they turned down meanwhile

        def send(start: int, lacking: _Lacking | None = None) -> None:
            packed = self._with_every_chunk if lacking is None else self._packed
            chunk = colours[start : start + size]
            future = self._executor.submit(_on_worker, self._digest, packed, work, chunk)
            sent[future] = start, lacking
            future.add_done_callback(finished.put)

        try:
            for start in starts:
                send(start)
            while sent:
                future = finished.get()
                (start, served), answer = sent.pop(future), future.result()
                if not isinstance(answer, _Lacking):
                    parts[start] = answer
                elif answer in owed:
                    held.append(start)
                else:
                    owed.add(answer)
                    send(start, answer)
                if served is not None:
                    owed.remove(served)
                    while held:
                        send(held.pop())
                if show:
                    show(len(parts) / len(starts))
            return [parts[start] for start in starts]
        finally:
            for future in sent:
                future.cancel()


def _on_worker(
    digest: bytes, packed: bytes | None, work: Callable[[Problem, Floats], _Part], colours: Floats
) -> _Part | _Lacking:
    problem = _kept.get(digest)
    if problem is None:
        if packed is None:
            return _Lacking(platform.node(), os.getpid())
        problem = _kept.setdefault(digest, pickle.loads(packed))
        for old in list(_kept)[:-_PAIRS_KEPT]:
            _kept.pop(old, None)
    return work(problem, colours)

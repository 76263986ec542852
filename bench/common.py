"""Timing. Import this before NumPy, so that the baselines' BLAS runs on one thread too."""

import os
import platform
import re
import time
from collections.abc import Callable, Mapping
from pathlib import Path

for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"


def best_times(tasks: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The least seconds of each task. They take turns, so a busy machine slows all alike.

    In each round a task runs for a quarter of a second, or once.
    """
    best = dict.fromkeys(tasks, float("inf"))
    for _ in range(rounds):
        for name, task in tasks.items():
            until = time.perf_counter() + 0.25
            while (start := time.perf_counter()) < until:
                task()
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def machine() -> str:
    from metamerism import _core

    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = found[1] if found else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {_core.kernel()} kernels"


def in_ms(seconds: float) -> str:
    return f"{1000 * seconds:,.0f} ms" if seconds >= 0.1 else f"{1000 * seconds:.3g} ms"

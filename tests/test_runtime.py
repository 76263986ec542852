"""Instruction sets, signals, memory and imports, each in a process of its own."""

import json
import os
import platform
import shutil
import signal
import subprocess
import sys
import threading
import time

import pytest

import metamerism as mm
from metamerism import _core

EVERY_KERNEL = """
import json, metamerism as mm, numpy as np
pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=range(380, 781, 5)), "FL2")
methods = ["exact", mm.Adaptive(1e-3), mm.LP(200), mm.HalfSpace(20_000)]
volumes = [pair.body(colour=[30, 25, 20], method=method).volume for method in methods]
rng = np.random.default_rng(0)
odd = mm.Mismatch(rng.random((40, 5)), rng.random((40, 2)))
volumes += [odd.body(reflectance=0.3, method=method).volume for method in methods]
volumes += [pair.first.solid(method).volume for method in methods]
others = pair.halfspaces(mm.HalfSpace(9))[1].tolist()
for real in (pair.forecast(reflectance="ces99"), pair.forecast(lab=[[50, 9, 9], [80, 0, 30]])):
    others += [*real.delta_e, *real.volume, *real.centre.flat]
others.append(pair.body(colour=[30, 25, 20], method="exact").max_delta_e([33, 25, 12]))
nm, colours = pair.first.wavelengths, pair.first.colour("ces99")[::2]
misses = rng.normal(size=(50, 3)) * np.geomspace(1e-3, 2, 50)[:, None]
targets = pair.second.colour("ces99")[::2] * (1 + misses)
basis = np.cos(np.outer(nm - 380, range(11)) / 127)
for limits in ({}, {"basis": basis}, {"max_slope": 0.01}, {"mixtures": "rawtoaces190"}):
    each = mm.Mismatch(pair.first, pair.second, **limits)
    inside = each.contains(colours, targets)
    assert 0 < inside.sum() < 50
    others += [*inside.tolist(), *each.ranges([30, 25, 20]).flat]
others += pair.metamer(colours[:3]).sum(axis=1).tolist()
print(json.dumps([mm._core.kernel(), volumes, list(map(float, others))]))
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def run(code, *prefix, **environment):
    result = subprocess.run(
        [*prefix, sys.executable, "-c", code],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def best():
    return run(EVERY_KERNEL, METAMERISM_KERNEL="")


def assert_agree(found, best):
    assert found[1][::4] == pytest.approx(best[1][::4], rel=1e-11)
    assert found[1] == pytest.approx(
        best[1], rel=2e-4
    )  # the random directions differ by a rounding
    assert found[2] == pytest.approx(best[2], rel=1e-4)


@pytest.mark.parametrize("kernel", _core.runnable_kernels())
def test_every_kernel(kernel, best):
    found = run(EVERY_KERNEL, METAMERISM_KERNEL=kernel)
    assert found[0] == kernel
    assert best[0] == _core.runnable_kernels()[-1]
    assert_agree(found, best)


@pytest.mark.skipif(
    platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"), reason="needs qemu-user"
)
@pytest.mark.parametrize(("cpu", "kernel"), [("Nehalem", "baseline"), ("Haswell", "avx2")])
@pytest.mark.slow
def test_older_processors(cpu, kernel, best):
    found = run(EVERY_KERNEL, "qemu-x86_64", "-cpu", cpu, METAMERISM_KERNEL="")
    assert found[0] == kernel
    assert_agree(found, best)


@linux
@pytest.mark.parametrize(
    "call",
    [
        "pair.body(reflectance=0.5, method=mm.HalfSpace(10**10))",
        "pair.body(reflectance=0.5, method=mm.LP(10**10), threads=1)",
        "pair.body(reflectance=0.5, method=mm.LP(10**10, solver='highs'))",
        "pair.body(reflectance=0.5, method=mm.FiveTransition(10**10))",
        "fine.body(reflectance=0.5, method=mm.Adaptive(1e-8))",
        "fine.body(reflectance=0.5, method='exact')",
        "pair.forecast(colour=np.full((10**6, 3), 40.0), surfaces=np.random.rand(20_000, 401))",
        "mm.Mismatch('D65', 'A', max_slope=0.02).body(reflectance=0.5, method=mm.Adaptive(1e-7))",
        "mm.Mismatch(fine.first, 'A', basis=np.eye(500).repeat(4, axis=0)).body(reflectance=0.5)",
        "mm.Mismatch('D65', 'A', mixtures='ces99').body(reflectance=0.5, method=mm.LP(10**10))",
        "fine.measure(colour=np.linspace(20, 60, 10**5)[:, None] * [1, 1, 1], method='exact')",
    ],
)
@pytest.mark.slow
def test_ctrl_c_stops(call):
    code = f"""
import metamerism as mm, numpy as np, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
pair = mm.Mismatch("D65", "A")
fine = mm.Mismatch(mm.ColourSystem("D65", wavelengths=np.linspace(380, 780, 2000)), "A")
try:
    print(flush=True)
    {call}
except KeyboardInterrupt:
    print(round(pair.body(reflectance=0.5).volume))
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0] == "192\n"
        finally:
            child.kill()


@linux
@pytest.mark.parametrize(
    ("call", "megabytes"),
    [
        ("pair.body(reflectance=0.5, method='exact').vertices", 300),
        ("small.body(reflectance=0.5, method=mm.HalfSpace(4 * 10**7))", 600),  # 1,120 MB if stored
    ],
)
@pytest.mark.slow
def test_memory(call, megabytes):
    code = f"""
import metamerism as mm, re
pair = mm.Mismatch("D65", "A")
small = mm.Mismatch(pair.first.matrix[::20], pair.second.matrix[::20])
{call}
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
    assert run(code) < 1000 * megabytes


def test_heavy_packages_are_not_imported():
    code = """
import json, sys, metamerism as mm
mm.Mismatch("D65", "A").body(reflectance=0.5)
print(json.dumps([*sys.modules]))
"""
    heavy = {"colour", "highspy", "scipy", "tqdm", "matplotlib", "pandas", "numpy.ma"}
    assert not heavy & set(run(code))


def test_the_gil_is_released(pair):
    """This thread keeps counting while another is inside the core."""
    worker = threading.Thread(
        target=pair.body, kwargs={"reflectance": 0.5, "method": "exact", "threads": 1}
    )
    worker.start()
    turns = 0
    while worker.is_alive():
        time.sleep(0.001)
        turns += 1
    assert turns > 30


def test_progress_bar(pair, capsys):
    pair.body(reflectance=0.5, method=mm.HalfSpace(10**5, seed=9), progress=True)
    assert "100%" in capsys.readouterr().err

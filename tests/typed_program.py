"""A user's program, for mypy alone. It must pass, and each ignored line must be an error."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import assert_type

import numpy as np
import pandas as pd

import metamerism as mm


def right(table: pd.DataFrame, pool: ProcessPoolExecutor) -> None:
    lamp = mm.read_spectra(Path("lamp.csv"))
    pair = mm.Mismatch("D65", lamp, max_slope=0.01, bounds=(0, lamp))
    mm.Mismatch(["D65", mm.ColourSystem(table, "cie1964")], np.ones((401, 3)))
    mm.Mismatch([[1.0], [1.0]], [[0.0], [1.0]], mixtures={"tile": lamp})
    cube = mm.read_reflectances("scene.hdr")
    assert_type(cube.shape, tuple[int, ...])
    assert_type(pair.body(reflectance=0.5, method=mm.Exact()).delta_e, float)
    assert_type(pair.measure(reflectance=cube, executor=pool).to_pandas(), pd.DataFrame)
    body, real = pair.body(lab=[70, 5, 15]), pair.forecast(lab=[70, 5, 15])
    mm.plot({"any": body, "real": real}, space="ab").set_title("Lamp")
    mm.view([body, real])


def wrong(pair: mm.Mismatch) -> None:
    mm.Mismatch(3, "A")  # type: ignore[arg-type]
    mm.Mismatch("D65", None)  # type: ignore[arg-type]
    mm.ColourSystem(np.ones(401))  # type: ignore[arg-type]
    mm.read_spectra(6500)  # type: ignore[arg-type]
    mm.camera_index(None)  # type: ignore[arg-type]
    pair.body(reflectance=object())  # type: ignore[arg-type]
    pair.body(reflectance=0.5, method=mm.Interpolated())  # type: ignore[arg-type]
    pair.measure(reflectance="ces99", executor=4)  # type: ignore[arg-type]
    pair.body(color=[20, 20, 20])  # type: ignore[call-arg]
    print(pair.body(reflectance=0.5).area)  # type: ignore[attr-defined]

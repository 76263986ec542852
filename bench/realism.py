"""How much each narrowing gains, and what it leaves out: python bench/realism.py FOLDER

FOLDER is as for narrowed.py. The Munsell chips test limits that come from other samples.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

import metamerism as mm
from baselines import Floats
from narrowed import components, measured_sets


def share_in_own_body(light: str, limits: dict[str, Any], surfaces: Floats) -> float:
    """A surface is in its own body if one allowed reflectance gives both its colours."""
    tolerance = [limits.get("tolerance", 0)] * 3 + [0] * 3
    limits = {**limits, "tolerance": tolerance}
    both = mm.Mismatch(["D65", light], light, **limits)
    return float(both.measure(colour=both.first.colour(surfaces)).inside.mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    munsell, ies = measured_sets(parser.parse_args().folder)
    ces99 = mm.read_reflectances("ces99").values.T
    cases: dict[str, dict[str, Any]] = {
        "none": {},
        "`bounds=(0.02, 0.9)`": {"bounds": (0.02, 0.9)},
        "`max_slope=0.025`": {"max_slope": 0.025},
        "`max_slope=0.01`": {"max_slope": 0.01},
        "20 components of `ces99`": {"basis": components(ces99, 20)},
        "8 components of `ces99`": {"basis": components(ces99, 8)},
        "6 components of `ces99`": {"basis": components(ces99, 6)},
        '`mixtures="ces99"`': {"mixtures": "ces99"},
        "the same with `tolerance=0.5`": {"mixtures": "ces99", "tolerance": 0.5},
    }
    print("| Narrowing | To A: volume | In own body | To FL11: volume | In own body |")
    print("|---" * 5 + "|")
    for name, limits in cases.items():
        cells = [name]
        for light in ("A", "FL11"):
            pair = mm.Mismatch("D65", light, **limits)
            volume = pair.body(colour=0.3 * pair.first.white).volume
            cells += [f"{volume:,.0f}" if volume >= 100 else f"{volume:.2g}"]
            cells += [f"{share_in_own_body(light, limits, munsell):.1%}"]
        print("|", " | ".join(cells), "|", flush=True)
    changes = np.abs(ies[:, 10:] - ies[:, :-10]).max(axis=1)
    print(f"\n{(changes < 0.25).mean():.1%} of the IES's samples change by under 0.25 in any 10 nm")


if __name__ == "__main__":
    main()

"""Opens the pickles of release 0.1.0, which hold private attributes and name private classes.

This module stands in for the three that held those classes. Each class here only keeps its fields.
"""

import sys
from collections import namedtuple
from typing import Any

for _name in ("_problem", "_solvers", "_surface"):
    sys.modules[f"metamerism.{_name}"] = sys.modules[__name__]

Problem = namedtuple("Problem", "first second limits")
StoredSurface = namedtuple("StoredSurface", "arrays runs placement")
Mesh = namedtuple("Mesh", "vertices faces equations")
Runs = namedtuple("Runs", "first starts values")
Placement = namedtuple("Placement", "lower width origin")


class Limits:
    """Its attributes were `lower`, `upper`, `basis` and `steps`."""


def upgraded(state: dict[str, Any]) -> dict[str, Any]:
    """The state of version 2, from that of version 1. Values that were only cached are dropped."""
    new = {name: value for name, value in state.items() if not name.startswith("_")}
    if "_sources" in state:  # a ColourSystem
        light, sensors = state["_sources"] or (None, None)
        new.update(light=light, sensors=sensors, wavelengths=state["_grid"])
        new.update(normalise=state["_normalise"], label=state["_label"])
    if "_problem" in state:  # a Mismatch
        new.update(vars(state["_problem"].limits))
    if "_system" in state:  # a Body or Measurements
        new.update(system=state["_system"])
    if "_surface" in state:  # a Body
        mesh, runs, placement = state["_surface"]
        new.update(mesh._asdict(), lower=placement.lower, width=placement.width)
        new.update(runs=None if runs is None else tuple(runs))
    return new

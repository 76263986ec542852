"""What a release pickled opens in every later one.

For a new release, add its files with `python tests/test_stored.py`. Never rewrite an old one.
"""

import io
import itertools
import pickle
from pathlib import Path

import numpy as np
import pytest

import metamerism as mm

STORED = Path(__file__).parent / "stored"


def objects():
    simplex = mm.Mismatch(np.ones((4, 1)), np.eye(4)[:, :3])
    system = mm.ColourSystem("D65", wavelengths=range(400, 701, 30))
    return {
        "spectra": mm.Spectra([400, 500], [[0.1, 0.2], [0.3, 0.4]], ["a", "b"]),
        "system": system,
        "pair": mm.Mismatch(system, "A", bounds=(0.1, 0.9)),
        "narrowed": mm.Mismatch(system, "A", max_slope=0.01),
        "body": simplex.body(colour=[1], method="exact"),
        "measurements": simplex.measure(colour=[[1], [5]]),
        "methods": [mm.Adaptive(0.1), mm.Exact(), mm.LP(7), mm.HalfSpace(8), mm.FiveTransition(9)],
    }


def used_objects():
    """Other kinds of each object, and some that have cached a result."""
    system = mm.ColourSystem("D65", wavelengths=range(400, 701, 30))
    lower = np.linspace(0.1, 0.2, 11)
    pair = mm.Mismatch(system, "A", bounds=(lower, 0.9))
    body = pair.body(reflectance=0.5, method="exact")
    assert body.index > 0 < body.transitions.max()
    return {
        "bounded": body,
        "outer": pair.body(reflectance=0.5, method=mm.HalfSpace(50)),
        "basis": mm.Mismatch(system, "A", basis=np.vander(np.linspace(-1, 1, 11), 7)),
        "table": pair.measure(reflectance=mm.Spectra([400, 700], [0.5, 0.5], ["grey"])),
        "arrays": mm.Mismatch(np.ones((4, 1)), np.eye(4)[:, :3]),
    }


def objects_since_0_2():
    system = mm.ColourSystem("D65", wavelengths=range(400, 701, 30))
    pair = mm.Mismatch(system, "A")
    cube = mm.Cube([400, 550, 700], [[[0.2, 0.5, 0.7], [0.5, np.nan, 0.5]]])
    return {
        "mixtures": mm.Mismatch(system, "A", mixtures="ces99", tolerance=0.5),
        "body": pair.body(reflectance=0.3, method="exact"),
        "cube": cube,
        "image": pair.measure(reflectance=cube, method="exact"),
        "method": mm.Interpolated(0.2),
    }


def objects_since_0_3():
    pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=range(400, 701, 20)), "A", tolerance=0.2)
    return {
        "one": pair.forecast(lab=[70, 5, 15], share=0.9),
        "chart": pair.forecast(reflectance=mm.read_reflectances("ces99")[:3]),
        "image": pair.forecast(colour=[[[30, 30, 30], [90, 5, 0]]], target=[34, 30, 10]),
        "body": pair.body(reflectance=0.3, method=mm.Adaptive(0.5)),
    }


FOLDERS = {
    STORED: objects,
    STORED / "used": used_objects,
    STORED / "since-0.2": objects_since_0_2,
    STORED / "since-0.3": objects_since_0_3,
}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_this_release_is_stored(folder):
    assert (folder / f"{mm.__version__}.pickle").is_file()


@pytest.mark.parametrize("path", sorted(STORED.glob("since-0.3/*")), ids=lambda path: path.stem)
def test_objects_since_0_3_work(path):
    old, new = pickle.loads(path.read_bytes()), objects_since_0_3()
    for name, member in itertools.product(
        ("one", "chart", "image"), ("centre", "covariance", "delta_e", "volume")
    ):
        np.testing.assert_allclose(
            getattr(old[name], member), getattr(new[name], member), rtol=0.01
        )
    assert old["one"].share == 0.9
    assert old["one"].contains([old["one"].centre, 1.2 * old["one"].centre]).tolist() == [
        True,
        False,
    ]
    assert old["chart"]["CES02"].delta_e == old["chart"].to_pandas()["delta_e"][1]
    assert old["image"].inside.tolist() == [[True, False]]
    assert old["body"].delta_e == pytest.approx(new["body"].delta_e, rel=0.005)


@pytest.mark.parametrize("path", sorted(STORED.glob("since-0.2/*")), ids=lambda path: path.stem)
def test_objects_since_0_2_work(path):
    old, new = pickle.loads(path.read_bytes()), objects_since_0_2()
    volumes = [one["mixtures"].body(colour=[30, 30, 30]).volume for one in (old, new)]
    assert volumes[0] == pytest.approx(volumes[1], rel=0.01)
    assert old["body"].sample == pytest.approx(0.3 * new["mixtures"].second.white)
    assert old["body"].delta_e == pytest.approx(new["body"].delta_e)
    assert old["body"].worst_pair()[0] == pytest.approx(new["body"].worst_pair()[0])
    assert old["cube"].shape == (1, 2)
    np.testing.assert_array_equal(old["cube"].values, new["cube"].values)
    assert old["image"].inside.tolist() == [[True, False]]
    np.testing.assert_allclose(old["image"].delta_e, new["image"].delta_e)
    assert old["method"] == new["method"]


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_stored_objects_work(path):
    old, new = pickle.loads(path.read_bytes()), objects()
    assert old["methods"] == new["methods"]
    assert old["spectra"]["b"].values.ravel().tolist() == [0.2, 0.4]
    assert old["system"].colour(0.5) == pytest.approx(new["system"].colour(0.5))
    for name in ("pair", "narrowed"):
        volume = new[name].body(reflectance=0.5).volume
        assert old[name].body(reflectance=0.5).volume == pytest.approx(volume, rel=0.01)

    body = old["body"]
    assert (body.volume, body.index, *body.centroid) == pytest.approx([1 / 6, 1 / 6] + [0.25] * 3)
    assert body.reflectances()[:, :3] == pytest.approx(body.vertices, abs=1e-12)
    assert body.faces.shape == (4, 3)
    assert body.contains([[0.2, 0.2, 0.2], [0.4, 0.4, 0.4]]).tolist() == [True, False]
    assert old["measurements"].inside.tolist() == [True, False]
    assert old["measurements"].index[0] == pytest.approx(1 / 6)


@pytest.mark.parametrize("path", [None, *sorted(STORED.glob("used/*.pickle"))], ids=str)
def test_used_objects_work(path):
    """They also survive being pickled again."""
    old, new = pickle.loads(path.read_bytes()) if path else used_objects(), used_objects()
    for found in (old, pickle.loads(pickle.dumps(old))):
        body, pair = found["bounded"], found["basis"]
        assert (body.volume, body.index) == pytest.approx(
            (new["bounded"].volume, new["bounded"].index), rel=1e-9
        )
        assert body.max_delta_e() == pytest.approx(new["bounded"].max_delta_e())
        assert sorted(body.transitions) == sorted(new["bounded"].transitions)
        spectra = body.reflectances()
        assert spectra @ pair.second.matrix == pytest.approx(body.vertices)
        assert (spectra.min(), spectra.max()) == pytest.approx((0.1, 0.9))
        assert not body.vertices.flags.writeable
        with pytest.raises(ValueError, match="outside the true body"):
            found["outer"].reflectances()
        volume = new["basis"].body(reflectance=0.5).volume
        assert pair.body(reflectance=0.5).volume == pytest.approx(volume, rel=0.01)
        assert repr(pair) == repr(new["basis"])
        assert found["table"].to_pandas()["name"].tolist() == ["grey"]
        assert found["arrays"].first.wavelengths is None


def test_pickles_name_only_public_classes():
    named = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    Listing(io.BytesIO(pickle.dumps([make() for make in FOLDERS.values()]))).load()
    ours = {entry for entry in named if not entry[0].startswith("numpy")}
    assert ("metamerism", "Body") in ours
    assert ours <= {("metamerism", name) for name in mm.__all__}


def test_a_later_version_is_refused():
    state = mm.LP().__getstate__()
    with pytest.raises(ValueError, match="later release"):
        mm.LP().__setstate__(state | {"version": state["version"] + 1})


if __name__ == "__main__":
    for folder, make in FOLDERS.items():
        folder.mkdir(exist_ok=True)
        with (folder / f"{mm.__version__}.pickle").open("xb") as file:
            pickle.dump(make(), file, protocol=5)

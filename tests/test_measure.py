import multiprocessing
import pickle
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import metamerism as mm
from oracles import METHODS, name_of

COLOURS = np.array(
    [[[20, 20, 20], [90, 5, 0], [0, 0, 0]], [[30, 25, 9], [20, 20, 20], [70, 80, 60.0]]]
)
MANY = np.random.default_rng(0).uniform(10, 60, (300, 3))
FIELDS = ("colour", "inside", "volume", "volume_bounds", "index", "centroid")


def assert_equal(found, expected):
    for name in FIELDS:
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


@pytest.mark.parametrize("method", METHODS, ids=name_of)
@pytest.mark.parametrize("threads", [1, 3])
def test_results_equal_those_of_body(coarse, method, threads):
    table = coarse.measure(colour=COLOURS, method=method, threads=threads)
    assert table.inside.tolist() == [[True, False, True], [True] * 3]
    assert all(np.isnan(getattr(table, name)[0, 1]).all() for name in FIELDS[2:])
    for place in map(tuple, np.argwhere(table.inside)):
        body = coarse.body(colour=COLOURS[place], method=method)
        for name in FIELDS[2:]:
            assert np.array_equal(getattr(table, name)[place], getattr(body, name))


def test_reflectances_give_the_same_colours_alone_and_together(pair):
    rng = np.random.default_rng(0)
    for chips in (rng.random((9, 401)), mm.Spectra(range(400, 701, 10), rng.random((31, 9)))):
        assert pair.measure(reflectance=chips).volume.tolist() == [
            pair.body(reflectance=r).volume for r in chips
        ]


def test_shapes(coarse):
    assert coarse.measure(reflectance=0.5).volume.shape == ()
    assert coarse.measure(reflectance=np.full((2, 4, 41), 0.3)).centroid.shape == (2, 4, 3)
    assert coarse.measure(colour=np.empty((0, 3))).volume_bounds.shape == (0, 2)
    assert coarse.measure(reflectance=mm.Spectra([400, 700], [0.2, 0.4])).volume.shape == (1,)


def test_an_image_of_few_colours(pair):
    """A million bodies would take hours."""
    labels = np.random.default_rng(0).integers(4, size=(1000, 1000))
    table = pair.measure(colour=MANY[labels])
    assert np.array_equal(
        table.volume, pair.measure(colour=MANY[:4]).volume[labels], equal_nan=True
    )


def test_pandas(coarse):
    chips = mm.Spectra([400, 700], [[0.2, 0.5], [0.4, 0.5]], ["brown", "grey"])
    frame = coarse.measure(reflectance=chips).to_pandas()
    assert frame["name"].tolist() == ["brown", "grey"]
    assert frame["volume"][1] == pytest.approx(coarse.body(reflectance=0.5).volume, rel=1e-3)
    assert (frame["volume_lower"] < frame["volume_upper"]).all()


def test_threads_may_share_a_pair(coarse):
    method = mm.HalfSpace(30_000, seed=77)
    with ThreadPoolExecutor(6) as pool:
        found = list(
            pool.map(lambda _: coarse.body(reflectance=0.4, method=method).volume, range(12))
        )
    assert set(found) == {
        mm.Mismatch(coarse.first, coarse.second).body(reflectance=0.4, method=method).volume
    }


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
@pytest.mark.slow
def test_process_pools(coarse, start):
    expected = coarse.measure(colour=MANY)
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert_equal(coarse.measure(colour=MANY, executor=pool), expected)
        assert coarse.measure(colour=np.empty((0, 3)), executor=pool).centroid.shape == (0, 3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(pair):
    import psutil
    from distributed import Client, LocalCluster

    colours = np.linspace(10, 60, 600)[:, None] * [1, 1.02, 0.9]
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        lost = []

        def lose_a_worker():
            deadline = time.monotonic() + 60
            while not lost and time.monotonic() < deadline:
                busy = [name for name, tasks in client.processing().items() if tasks]
                if busy:
                    (nanny,) = (
                        one for one in cluster.workers.values() if one.worker_address == busy[0]
                    )
                    psutil.Process(nanny.pid).kill()
                    lost.append(busy[0])

        killer = threading.Thread(target=lose_a_worker)
        killer.start()
        found = pair.measure(colour=colours, executor=client.get_executor())
        killer.join()
        assert lost[0] not in client.nthreads()
    assert_equal(found, pair.measure(colour=colours))


def test_threads_share_one_pair():
    """Each is the first to ask for what the pair and the body make only once."""

    def everything(pair, body):
        colours = pair.first.colour("ces99")[:40]
        return [
            pair.body(reflectance=0.3, method=mm.HalfSpace(20_000)).volume,
            pair.body(reflectance=0.3, method=mm.LP(20, solver="highs")).volume,
            pair.measure(colour=colours[:4]).index.tolist(),
            pair.contains(colours, colours).tolist(),
            pair.forecast(colour=colours).delta_e.tolist(),
            body.delta_e,
            body.vertices.tolist(),
            pickle.loads(pickle.dumps(body)).transitions.tolist(),
        ]

    def fresh():
        pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=range(380, 781, 10)), "FL2")
        return pair, pair.body(reflectance=0.5, method="exact")

    expected = everything(*fresh())
    with ThreadPoolExecutor(6) as pool:
        for _ in range(5):
            shared = fresh()
            futures = [pool.submit(everything, *shared) for _ in range(6)]
            assert all(future.result() == expected for future in futures)


def test_a_repeated_colour_has_every_result(coarse):
    table = coarse.measure(colour=COLOURS)
    for values in (table.volume, table.volume_bounds, table.centroid, table.delta_e):
        assert np.all(values[0, 0] == values[1, 1])

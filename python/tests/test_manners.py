"""It behaves as a Python library should."""

import contextlib
import copy
import multiprocessing
import pickle
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import membrane_lab as ml


def small():
    return ml.Simulation("ringing", grid=8)


def state(sim):
    return sim.steps, sim.membranes[0].vertices.tolist(), sim.history()["energy"].tolist()


def advanced(sim, steps=3):
    sim.run(steps=steps)
    return sim


@contextlib.contextmanager
def interrupted_once(is_ready):
    """Another thread presses Ctrl-C, which it can do only if the work lets go of the interpreter's lock."""

    def press():
        while not is_ready():
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.signal(signal.SIGINT, earlier)


def test_a_long_run_shows_progress_and_stops_on_ctrl_c_with_its_state_intact(capsys):
    sim, shown = small(), []

    def has_shown_progress():
        shown.append(capsys.readouterr().err)
        return "t = " in "".join(shown)

    with interrupted_once(has_shown_progress):
        sim.run(until=1e6)
    assert state(advanced(sim)) == state(advanced(small(), sim.steps))


def test_drawing_an_animation_stops_on_ctrl_c():
    sim = small()
    with interrupted_once(lambda: sim.steps == 150):
        sim.animate(steps=150, size=4000)
    assert sim.animate(steps=1, size=64).gif.startswith(b"GIF")


def test_other_threads_go_on_during_a_step():
    sim, ticks = ml.Simulation("ringing", grid=128), 0
    with ThreadPoolExecutor() as pool:
        stepping = pool.submit(sim.step)
        while not stepping.done():
            time.sleep(0)
            ticks += 1
    assert ticks > 100


def test_threads_may_share_a_simulation_or_have_their_own():
    shared = small()
    with ThreadPoolExecutor(4) as pool:
        own = list(pool.map(advanced, [small() for _ in range(4)]))
        list(pool.map(lambda _: (shared.run(until=0.006), shared.field()), range(4)))
    assert all(state(sim) == state(shared) for sim in own)


FOUR_THREADS_IN_TURN = """
import threading
import time

def serve_a_request():
    import membrane_lab as ml
    sim = ml.Simulation("ringing", grid=8)
    sim.step()
    print(sim.steps)

for _ in range(4):
    thread = threading.Thread(target=serve_a_request)
    thread.start()
    thread.join()
    time.sleep(0.05)
"""


def test_it_outlives_the_thread_that_imported_it():
    # Web frameworks do this. It needs a process of its own, since this one has imported the package already.
    finished = subprocess.run([sys.executable, "-c", FOUR_THREADS_IN_TURN], capture_output=True, text=True)
    assert (finished.returncode, finished.stdout.split()) == (0, ["1"] * 4), finished.stderr


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_a_copy_is_separate_and_goes_on_exactly(duplicate):
    original = advanced(small())
    twin = advanced(duplicate(original))
    assert original.steps == 3
    assert state(twin) == state(advanced(original))
    scene = ml.Scene("flag")
    assert duplicate(scene) == scene


def test_a_pickle_of_version_1_goes_on(root):
    sim = pickle.loads((root / "tests/samples/simulation-v1.pickle").read_bytes())
    assert advanced(sim).history()["step"].tolist() == [0, 1, 2, 3, 4, 5]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_worker_processes_return_results_and_stops(method):
    expected = state(advanced(small()))
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert state(pool.apply_async(advanced, [small()]).get(120)) == expected
        with pytest.raises(ml.Stopped, match="blew up"):
            pool.apply_async(advanced, [ml.Simulation("blow-up"), 100]).get(120)


def test_a_run_that_stops_raises_the_reason_with_the_last_state(command_line):
    sim, expected = ml.Simulation("blow-up"), command_line("run", "blow-up")
    with pytest.warns(ml.SimulationWarning, match="made energy.*semi-implicit"), pytest.raises(ml.Stopped) as caught:
        sim.run(steps=100)
    stop = caught.value
    assert (stop.status, stop.reason, str(stop)) == ("blew-up", expected["message"], expected["message"])
    assert stop.simulation.membranes[0].vertices.tolist() == expected["membranes"][0]["vertices"]
    assert state(stop.simulation) == state(sim)


def test_a_reason_to_doubt_the_result_is_a_warning_at_the_users_line():
    scene = ml.Scene(grid=8)
    scene.add_membrane("circle", radius=0.01)
    sim = ml.Simulation(scene)
    with pytest.warns(ml.SimulationWarning, match="of a cell across") as caught:
        sim.step()
        sim.step()
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(ml.SimulationWarning, match="sets nothing"):
        ml.Scene(kappa=5)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda sim: ml.Simulation("ringin"), "did you mean `ringing`"),
        (lambda sim: ml.Simulation("ringing", kapa=1), "did you mean `kappa`"),
        (lambda sim: ml.Simulation("nowhere.toml"), "nowhere.toml"),
        (lambda sim: sim.set(kappa=5, mu=-1), "`mu` is -1"),
        (lambda sim: sim.set("kappa"), "a key and its value"),
        (lambda sim: sim.set("kappa", "2*"), "kappa"),
        (lambda sim: sim.get("membrane.2.kappa"), "no such membrane"),
        (lambda sim: sim.run(), "either"),
        (lambda sim: sim.run(until=1, steps=1), "either"),
        (lambda sim: sim.run(until=float("nan")), "`until` is nan"),
        (lambda sim: sim.run(until=float("inf")), "`until` is inf"),
        (lambda sim: sim.run(steps=-1), "`steps` is -1"),
        (lambda sim: sim.sample([[0.5, 1.5]]), "outside"),
        (lambda sim: sim.sample(np.zeros((2, 3))), "(2, 3)"),
        (lambda sim: sim.add_membrane("circle"), "membrane"),
        (lambda sim: sim.add_membrane("circle", radus=0.1), "did you mean `radius`"),
        (lambda sim: sim.add_fibre([[0.1, 0.1], [0.2, np.nan]]), "`points`"),
        (lambda sim: sim.history("walls"), "`fibres`"),
        (lambda sim: sim.plot(field="heat"), "vorticity"),
        (lambda sim: sim.animate(steps=1, size=1), "`size` is 1"),
        (lambda sim: sim.animate(steps=1, layers=["gird"]), "`grid`"),
        (lambda sim: sim.save_picture("a.jpg"), ".png"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(mistake, cause):
    sim = small()
    before = pickle.dumps(sim)
    with pytest.raises(ml.SceneError) as caught:
        mistake(sim)
    assert cause in str(caught.value)
    assert pickle.dumps(sim) == before


@pytest.mark.filterwarnings("ignore")
def test_odd_values_anywhere_raise_only_value_errors():
    loop = []
    loop.append(loop)
    odd = [None, "", "\0", "\ud800", '"\n[x]', b"a", -1, 0, 0.3, 1e308, 10**400, np.nan, 1j, True, [], {}, {1: 2}, loop]
    odd += [
        [[1], [1, 2]],
        (0.1, 1e300),
        np.zeros((3, 2)),
        np.full((3, 2), np.inf),
        np.zeros((2, 2, 2)),
        object(),
        "circle",
    ]
    keys = [row["key"] for row in ml.parameters()]
    body_keys = ["center", "radius", "scale", "vertices", "spans", "kappa", "number", "file", "spacing", "start", "é\n"]
    pick = random.Random(1).choice
    calls = [
        lambda sim: ml.Simulation(pick(odd)),
        lambda sim: ml.Simulation("circle", pick(odd), grid=4),
        lambda sim: ml.Scene.from_toml(pick(odd)),
        lambda sim: ml.read_outline(pick(odd)),
        lambda sim: sim.set(pick(keys), pick(odd)),
        lambda sim: sim.set(pick(odd), pick(odd)),
        lambda sim: sim.get(pick(odd)),
        lambda sim: sim.run(steps=pick(odd)),
        lambda sim: sim.run(until=pick([value for value in odd if value is not True])),
        lambda sim: sim.sample(pick(odd)),
        lambda sim: sim.history(pick(odd)),
        lambda sim: sim.remove(pick(odd)),
        lambda sim: sim.tractions(pick(odd)),
        lambda sim: sim.shift(sim.membranes[0], pick(odd)),
        lambda sim: sim.add_probe(pick(odd)),
        lambda sim: sim.add_ink((0.5, 0.5), pick(odd)),
        lambda sim: pick([sim.add_membrane, sim.add_obstacle, sim.add_fibre])(
            pick(odd), **{pick(body_keys): pick(odd)}
        ),
        lambda sim: sim.animate(steps=0, **{"size": 64, pick(["size", "field", "layers", "theme"]): pick(odd)}),
    ]
    refusals, start = 0, ml.Simulation("circle", grid=4, dt=0.1)
    for _ in range(3000):
        try:
            pick(calls)(start.copy())
        except ValueError:
            refusals += 1
    assert 2000 < refusals < 3000

"""The package gives the command line's numbers, and the exact ones."""

import meshio
import numpy as np
import pandas as pd
import pytest

import membrane_lab as ml

TABLES = {"membranes": "history", "obstacles": "obstacles", "fibres": "fibres", "probes": "probes"}


def untimed(summary):
    return {key: value for key, value in summary.items() if key != "ms_per_step"}


@pytest.mark.filterwarnings("ignore::membrane_lab.SimulationWarning")
@pytest.mark.parametrize("name", ml.presets())
def test_every_preset_gives_the_command_lines_summary(command_line, name):
    sim = ml.Simulation(name)
    sim.run(steps=2)
    assert untimed(sim.summary()) == untimed(command_line("run", name, "--steps", 2))


def test_overrides_and_step_control_are_those_of_the_command_line(command_line):
    sim = ml.Simulation(
        "passing", {"membrane.2.kappa": "50 + t"}, mu=np.float64(0.5), grid=np.int64(12), tolerance=1e-4
    )
    sim.run(until=0.03)
    flags = ["--set", "membrane.2.kappa=50 + t", "--mu", 0.5, "--grid", 12, "--tolerance", 1e-4, "--until", 0.03]
    assert untimed(sim.summary()) == untimed(command_line("run", "passing", *flags))
    assert sim.time == pytest.approx(0.03, abs=1e-15)
    assert ml.parameters() == command_line("parameters")


def built_scene():
    scene = ml.Scene(size=(2, 1), ends="periodic", flow="poiseuille", grid=12, slip=[])
    angles = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    scene.add_membrane(np.array([0.4 + 0.2 * np.cos(angles), 0.5 + 0.15 * np.sin(angles)]).T, kappa="5 + t")
    scene.add_obstacle("circle", center=(1.2, 0.6), radius=0.15, turn="30*t")
    scene.add_fibre([(1.7, 0), (1.7, 0.4)], start="clamped", bending=0.1)
    scene.add_probe(np.array([0.8, 0.3]))
    scene.add_ink((0.8, 0.8), 0.05)
    return scene


def test_a_scene_built_in_code_has_the_command_lines_tables(command_line, tmp_path):
    (tmp_path / "scene.toml").write_text(built_scene().to_toml())
    command_line("run", tmp_path / "scene.toml", "--steps", 5, "--out", tmp_path / "out")
    sim = ml.Simulation(built_scene())
    sim.run(steps=2)
    sim.run(steps=3)
    for table, file in TABLES.items():
        # Python converts the text, since the parser of some versions of pandas loses the last bit.
        path = tmp_path / "out" / f"{file}.csv"
        expected = pd.read_csv(path, dtype=object).astype(pd.read_csv(path).dtypes)
        pd.testing.assert_frame_equal(pd.DataFrame(sim.history(table)), expected, check_exact=True)
    assert ml.Scene(tmp_path / "scene.toml") == built_scene() == sim.scene()
    assert sim.sample(sim.probes[0].at).pressure == sim.probes[0].pressure
    assert sim.ink[0].mean(axis=0)[0] > 0.8
    assert np.hypot(*(sim.obstacles[0].vertices - (1.2, 0.6)).T) == pytest.approx(0.15)

    sim.save_vtu(tmp_path / "flow.vtu")
    assert np.array_equal(meshio.read(tmp_path / "flow.vtu").points[: len(sim.field().points), :2], sim.field().points)


def test_a_checkpoint_passes_to_the_program_and_back(command_line, tmp_path):
    sim = ml.Simulation("heart", grid=12)
    sim.run(steps=2)
    sim.save_checkpoint(tmp_path / "a.checkpoint")
    command_line("run", tmp_path / "a.checkpoint", "--steps", 2, "--out", tmp_path / "out")
    resumed = ml.Simulation(tmp_path / "out/final.checkpoint")
    resumed.step()
    sim.run(steps=3)
    assert untimed(resumed.summary()) == untimed(sim.summary())


def test_samples_of_any_shape_and_layout_give_poiseuille_flow():
    sim = ml.Simulation(ml.Scene(ends="periodic", flow="poiseuille", grid=4, dt=10, order=1))
    sim.run(steps=12)
    points = np.random.default_rng(1).uniform([-2, 0], [3, 1], (300, 200, 2))
    for given in [
        points,
        np.asfortranarray(points),
        points[::-2, 3],
        points[0, 0],
        points.astype(np.float32),
        points[:0],
    ]:
        flow, y = sim.sample(given), given[..., 1].astype(float)
        assert flow.velocity.shape == given.shape
        assert flow.pressure.shape == y.shape
        np.testing.assert_allclose(flow.speed, 4 * y * (1 - y), atol=1e-9)
        np.testing.assert_allclose(flow.vorticity, 8 * y - 4, atol=1e-8)


def test_a_sample_in_an_obstacle_is_nan():
    flow = ml.Simulation(built_scene()).sample([[1.2, 0.6], [1.2, 0.9]])
    assert np.isnan(flow.pressure).tolist() == [True, False]


def test_a_resting_circle_has_its_exact_jump_in_the_field_and_the_tractions():
    sim = ml.Simulation("circle", vertices=64, grid=13)
    sim.step()
    field, jump = sim.field(), 2 * 10 * 64 * np.tan(np.pi / 64)
    first, second = (field.points[field.triangles[:, k]] - field.points[field.triangles[:, 0]] for k in (1, 2))
    areas = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    pressures = field.pressure[field.triangles] - field.pressure.min()
    is_inside = pressures[:, 0] > jump / 2
    assert np.abs(pressures - jump * is_inside[:, None]).max() < 1e-7
    assert (areas.sum(), areas[is_inside].sum()) == pytest.approx((1, sim.membranes[0].area), abs=1e-12)
    tractions = sim.tractions(sim.membranes[0])
    np.testing.assert_allclose(tractions.outside - tractions.inside, jump * tractions.normal, atol=1e-7)


def test_bodies_and_settings_change_between_steps():
    sim = ml.Simulation("circle", grid=16)
    sim.step()
    sim.add_membrane("circle", center=(0.12, 0.12), radius=0.07, kappa=3)
    sim.shift(sim.membranes[1], (0.75, 0))
    sim.remove(sim.membranes[0])
    assert sim.membranes[0].centroid == pytest.approx((0.87, 0.12))
    with pytest.warns(ml.SimulationWarning, match="stopped the flow"):
        sim.set(ends="periodic", flow="poiseuille", slip=["top"], tolerance=None)
    sim.set("membrane.2.kappa", "3 + t")
    sim.step()
    assert [sim.get(key) for key in ("kappa", "grid", "slip", "tolerance")] == ["3 + t", 16, ("top",), None]
    assert sim.history()["membrane"].tolist() == [1, 1, 2]
    assert np.array_equal(ml.Simulation(sim.scene(present=True)).membranes[0].vertices, sim.membranes[0].vertices)


def test_an_outline_is_read_as_the_command_line_reads_it(command_line, root):
    with pytest.warns(ml.SimulationWarning):
        loops = ml.read_outline(root / "docs/images/mask.png", fit=True)
    expected = command_line("outline", root / "docs/images/mask.png", "--fit")["loops"]
    assert [loop.tolist() for loop in loops] == [loop["points"] for loop in expected]


def test_a_covered_probe_has_no_pressure():
    scene = ml.Scene.from_toml(
        """
        solver = { grid = 8, dt = 0.1 }
        obstacle = [{ shape = "circle", center = [0.3, 0.5], radius = 0.15, shift = ["t", "0"] }]
        probe = [{ at = [0.6, 0.5] }]
        """
    )
    sim = ml.Simulation(scene)
    sim.run(steps=3)
    assert np.isnan(sim.probes[0].pressure) and sim.summary()["probes"][0]["pressure"] is None
    assert np.isnan(sim.history("probes")["pressure"]).tolist() == [False, False, True, True]

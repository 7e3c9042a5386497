"""Settings mean the same on opening and in a run, and say so if they do nothing."""

import warnings

import numpy as np
import pytest

import membrane_lab as ml


def test_the_order_of_the_keywords_does_not_matter():
    for keys in [{"mu_inside": 5, "mu": 2}, {"mu": 2, "mu_inside": 5}]:
        sim = ml.Simulation("ringing", grid=8)
        sim.step()
        sim.set(**keys)
        assert sim.get("mu_inside") == ml.Simulation("ringing", keys, grid=8).get("mu_inside") == 5
    with pytest.raises(ml.SceneError, match="cannot be given together"):
        sim.set(mu=2, viscosity=1)


def test_a_feedback_loop_keeps_the_second_order():
    steered, plain = ml.Simulation("ringing", grid=12), ml.Simulation("ringing", grid=12)
    for step in range(20):
        steered.set(kappa=10 + 1e-9 * step)
        steered.step()
    plain.run(steps=20)
    assert steered.summary()["first_order_steps"] == plain.summary()["first_order_steps"]
    np.testing.assert_allclose(steered.membranes[0].vertices, plain.membranes[0].vertices, atol=1e-7)


def test_a_setting_that_does_nothing_or_stops_the_flow_is_warned_of_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sim = ml.Simulation("ringing", grid=12, rate=2)
        sim.step()
        sim.set(size=(1.5, 1))
        notes = sim.summary()["notes"]
        sim.step()
    said = [str(warning.message) for warning in caught]
    assert [sum(words in note for note in notes) for words in ("has no effect", "stopped the flow")] == [1, 1]
    assert [said.count(note) for note in notes] == [1, 1]


@pytest.mark.filterwarnings("error")
def test_gravity_may_be_set_before_the_body_that_it_acts_on_is_added():
    scene = ml.Scene(gravity=(0, -10), grid=16)
    scene.add_obstacle("circle", radius=0.2, free=True, density_ratio=2)
    assert ml.Simulation(scene).summary()["notes"] == []


def test_the_scene_of_a_run_opens_after_a_membrane_is_added_where_another_began():
    scene = ml.Scene(size=(2, 1), ends="periodic", flow="poiseuille", grid=8, dt=0.1)
    scene.add_membrane("circle", center=(0.4, 0.5), radius=0.15)
    sim = ml.Simulation(scene)
    sim.run(steps=8)
    sim.add_membrane("circle", center=(0.4, 0.5), radius=0.1)
    first, second = ml.Simulation(sim.scene()).membranes
    assert second.centroid == pytest.approx((0.4, 0.5))
    assert np.hypot(*np.subtract(first.centroid, second.centroid)) > 0.25

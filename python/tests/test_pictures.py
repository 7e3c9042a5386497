import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from PIL import Image

import membrane_lab as ml


def test_the_jump_on_axes_is_sharp_within_a_cell():
    sim = ml.Simulation("circle", grid=7, vertices=256)
    sim.step()
    figure = plt.figure(figsize=(4, 4), dpi=100)
    ax = sim.plot(figure.add_axes((0, 0, 1, 1)), colorbar=False, cmap="gray")
    ax.patches[0].remove()
    figure.canvas.draw()
    greys = np.asarray(figure.canvas.buffer_rgba())[5:-5, 5:-5, 0]
    rows, columns = np.mgrid[5:395, 5:395] + 0.5
    from_membrane = np.hypot(rows - 200, columns - 200) - 400 * np.sqrt(sim.membranes[0].area / np.pi)
    assert greys[from_membrane < -2].min() > 250
    assert greys[from_membrane > 2].max() < 5


def test_a_body_on_a_periodic_seam_shows_at_both_ends():
    scene = ml.Scene(ends="periodic", grid=8)
    scene.add_membrane("circle", center=(0.95, 0.5), radius=0.2)
    centres = [patch.get_xy()[:-1, 0].mean() for patch in ml.Simulation(scene).plot(field="speed").patches]
    assert sorted(centres) == pytest.approx([-0.05, 0.95])


def test_pictures_and_animations_are_the_command_lines(command_line, tmp_path):
    files = ["--gif", tmp_path / "a.gif", "--png", tmp_path / "a.png"]
    command_line("run", "heart", "--grid", 12, "--steps", 4, "--size", 90, "--field", "speed", *files)
    sim = ml.Simulation("heart", grid=12)
    sim.animate(steps=4, size=90, field="speed").save(tmp_path / "b.gif")
    sim.save_picture(tmp_path / "b.png", size=90, field="speed")
    for kind in ("gif", "png"):
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()
    assert Image.open(io.BytesIO(sim._repr_png_())).height == 420


def test_an_animation_of_a_blow_up_ends_where_the_run_does():
    sim = ml.Simulation("blow-up")
    with pytest.warns(ml.SimulationWarning, match="blew up"), pytest.warns(ml.SimulationWarning, match="made energy"):
        animation = sim.animate(steps=100, size=64)
    assert Image.open(io.BytesIO(animation.gif)).n_frames == sim.steps

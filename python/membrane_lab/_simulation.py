"""A run of one scene."""

import json
import numbers
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from tqdm import tqdm

from ._animation import Animation
from ._core import Run, SceneError
from ._editing import Editable
from ._readings import Body, Fibre, Field, Flow, Membrane, Obstacle, Probe, Tractions, body_from
from ._scene import Scene, count_bodies, start_run
from ._values import Array, FilePath, as_path, as_points, as_settings, as_style, read_parameter, warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PICKLE_VERSION = 1
_SECONDS_BEFORE_PROGRESS_SHOWS = 2.0
_NOTEBOOK_PIXELS = 420
#: The columns of a history that count something.
_COUNTS = ("step", "membrane", "obstacle", "fibre", "probe", "substeps", "first_order_steps", "solves")
#: A patch has four corners, four middles of edges and a centre. These triangles fan out from the centre.
_TRIANGLES_OF_A_PATCH = np.array(
    [[8, 0, 4], [8, 4, 1], [8, 1, 5], [8, 5, 2], [8, 2, 6], [8, 6, 3], [8, 3, 7], [8, 7, 0]]
)


class Stopped(RuntimeError):
    """A run could not go on.

    `reason` says what happened, and `status` is one of "blew-up", "tangled", "left-box", "bad-formula" and
    "solver-failed". `simulation` is a copy of the run in its last good state, and `summary` is that state's summary.
    """

    def __init__(self, summary: dict[str, Any], simulation: "Simulation") -> None:
        super().__init__(summary["message"])
        self.reason: str = summary["message"]
        self.status: str = summary["status"]
        self.summary = summary
        self.simulation = simulation

    def __reduce__(self) -> tuple[Any, ...]:
        return Stopped, (self.summary, self.simulation)


def _check_length(until: object, steps: object) -> None:
    if (until is None) == (steps is None):
        raise SceneError("give either `until` or `steps`, as in run(until=0.1) or run(steps=10)")
    if until is not None and not (isinstance(until, numbers.Real) and not until < 0 and until < 1e300):
        raise SceneError(f"`until` is {until!r}, but must be a finite time from 0 on")
    if steps is not None and not (isinstance(steps, numbers.Integral) and 0 <= int(steps) < 2**62):
        raise SceneError(f"`steps` is {steps!r}, but must be a whole number from 0 on")


def _name_of(body: object) -> str:
    if not isinstance(body, Body):
        raise SceneError(f"a body such as `sim.membranes[0]` is needed, and not a value of type {type(body).__name__}")
    return json.dumps({body.kind: body.number})


class Simulation(Editable):
    """A run of one scene, which always holds its last good state. It can be copied and pickled.

    `scene` is a preset's name, a `Scene`, or the path of a scene, outline or checkpoint file. The overrides are as for
    `set`, and may also be the `fit`, `loop`, `y_axis` and `background` of an outline.

    >>> sim = Simulation("passing", {"membrane.2.kappa": 50}, grid=12)
    >>> sim.run(steps=2)
    >>> sim.history()["membrane"].tolist()
    [1, 2, 1, 2, 1, 2]
    """

    def __init__(self, scene: Scene | FilePath, overrides: Mapping[str, object] | None = None, **more: object) -> None:
        source = scene if isinstance(scene, Scene) else as_path(scene)
        self._run, notes = start_run(source, as_settings(overrides, more))
        self._warned: list[str] = notes
        warn(notes)

    # Running

    def run(self, until: float | None = None, *, steps: int | None = None, progress: bool = True) -> None:
        """Goes on `until` a simulated time, or for so many further `steps`.

        Fixed steps end with the first that reaches that time. With a `tolerance`, the last one lands on it. A long run
        shows its `progress`, and Ctrl-C ends it after the present step, from which it can go on. A run that cannot go
        on raises `Stopped`. Each reason to doubt the result is given once, as a `SimulationWarning`.
        """
        _check_length(until, steps)
        first_step, first_time = self._run.steps_and_time()
        last_step, last_time = first_step + int(steps or 0), None if until is None else float(until)
        is_done = self._run.advance(last_step, last_time)
        if is_done is False:
            layout = "{percentage:3.0f}% {bar} {remaining} left{postfix}"
            delay = _SECONDS_BEFORE_PROGRESS_SHOWS
            with tqdm(total=1.0, bar_format=layout, delay=delay, leave=False, disable=not progress) as bar:
                while (is_done := self._run.advance(last_step, last_time)) is False:
                    if last_time is None:
                        share = (self.steps - first_step) / (last_step - first_step)
                    else:
                        share = (self.time - first_time) / (last_time - first_time)
                    bar.set_postfix_str(f"t = {self.time:.4g}", refresh=False)
                    bar.update(share - bar.n)
        summary = self.summary()
        remarks = summary["warnings"] + summary["notes"]
        self._warned, earlier = remarks, self._warned
        warn(remark for remark in remarks if remark not in earlier)
        if is_done is None:
            raise Stopped(summary, self.copy())

    def step(self) -> None:
        """Takes one time step."""
        self.run(steps=1)

    @property
    def steps(self) -> int:
        """The steps since the start of the scene."""
        return self._run.steps_and_time()[0]

    @property
    def time(self) -> float:
        """The simulated time."""
        return self._run.steps_and_time()[1]

    # Changing it between steps

    def get(self, key: str) -> Any:
        """The present value of a parameter, in a form that `set` takes back."""
        return read_parameter(self._run, key)

    def _set(self, settings: list[tuple[str, str]]) -> None:
        self._run.set(settings)
        new_notes = [note for note in self.summary()["notes"] if note not in self._warned]
        self._warned = self._warned + new_notes
        warn(new_notes)

    def _add_tables(self, tables: str) -> None:
        self._run.add(tables)

    def remove(self, body: Body) -> None:
        """Removes a body, such as `sim.membranes[0]`. The others keep their numbers."""
        self._run.remove(_name_of(body))

    def shift(self, body: Body, by: ArrayLike) -> None:
        """Lifts a body out, and puts it down (dx, dy) from where it was."""
        distance = as_points("by", by)
        if distance.ndim != 1:
            raise SceneError(f"`by` must be one pair (dx, dy), but its shape is {distance.shape}")
        self._run.shift(_name_of(body), distance.tolist())

    # Reading it

    def summary(self) -> dict[str, Any]:
        """The present state and the run so far, as `membrane-lab run --json` prints them."""
        summary: dict[str, Any] = json.loads(self._run.summary())
        return summary

    @property
    def membranes(self) -> list[Membrane]:
        """The membranes as they are now."""
        return [body_from(Membrane, it) for it in self.summary()["membranes"]]

    @property
    def fibres(self) -> list[Fibre]:
        """The fibres as they are now."""
        return [body_from(Fibre, it) for it in self.summary()["fibres"]]

    @property
    def obstacles(self) -> list[Obstacle]:
        """The obstacles as they are now."""
        return [
            body_from(Obstacle, it | {"vertices": self._run.points(json.dumps({"obstacle": it["number"]}))})
            for it in self.summary()["obstacles"]
        ]

    @property
    def probes(self) -> list[Probe]:
        """What each probe reads now."""
        return [body_from(Probe, it) for it in self.summary()["probes"]]

    @property
    def ink(self) -> list[Array]:
        """The specks of each blob of ink, as an (n, 2) array."""
        return [as_points("ink", blob) for blob in self._run.ink()]

    def history(self, table: str = "membranes") -> dict[str, NDArray[Any]]:
        """Every step so far, as columns that `pandas.DataFrame` takes as they are.

        The `table` is "membranes", "obstacles", "fibres" or "probes", and has a row for each step and body. The first
        also holds the energy, and has rows even if there is no membrane. A number that does not apply is NaN.
        """
        columns = self._run.history(json.dumps(str(table)))
        return {name: column.astype(np.int64) if name in _COUNTS else column for name, column in columns}

    def sample(self, points: ArrayLike) -> Flow:
        """The flow at an array of points, whose last axis holds x and y. It is NaN inside an obstacle."""
        array = as_points("points", points)
        rows = np.require(array.reshape(-1, 2), requirements=["C", "A"])
        values = self._run.sample(rows).reshape(*array.shape[:-1], 4)
        return Flow(values[..., :2], values[..., 2], values[..., 3])

    def field(self) -> Field:
        """The whole flow, on a mesh of triangles that follows the bodies."""
        points, values = self._run.field()
        values = values.reshape(-1, 4)
        triangles = np.arange(0, len(values), 9)[:, None, None] + _TRIANGLES_OF_A_PATCH
        return Field(values[:, :2], values[:, 2], values[:, 3], points.reshape(-1, 2), triangles.reshape(-1, 3))

    def tractions(self, membrane: Membrane) -> Tractions:
        """The fluid's present stress along a membrane, such as `sim.membranes[0]`."""
        names = [_name_of(known) for known in self.membranes]
        if _name_of(membrane) not in names:
            raise SceneError(f"{membrane.kind} {membrane.number} is not one of the present membranes")
        rows = np.array(self._run.tractions(names.index(_name_of(membrane)))).reshape(-1, 7)
        return Tractions(rows[:, 0], rows[:, 1:3], rows[:, 3:5], rows[:, 5:7])

    def scene(self, *, present: bool = False) -> Scene:
        """A scene with the present settings. It starts from rest, with the first shapes or the `present` ones."""
        return Scene.from_toml(self._run.scene(bool(present)))

    # Pictures

    def plot(
        self, ax: "Axes | None" = None, *, field: str | None = "pressure", colorbar: bool = True, **options: Any
    ) -> "Axes":
        """Draws the present state on matplotlib's axes, or on new ones, and returns them.

        The `field` is "pressure", "speed", "vorticity", "velocity-x", "velocity-y" or None. Other options, such as
        `cmap`, `vmin` and `vmax`, go to `tripcolor`.
        """
        from . import _plotting

        mesh, summary = self.field(), self.summary()
        width, height = self._run.box_size()
        if field is not None:
            _plotting.values_of(mesh, field)
        ax = _plotting.box_axes(ax, width, height)
        if field is not None:
            _plotting.draw_field(ax, mesh, field, self._run.colour_range(json.dumps(field)), colorbar, **options)
        period = width if self.get("ends") == "periodic" else None
        bodies: Sequence[Obstacle | Membrane | Fibre] = [*self.obstacles, *self.membranes, *self.fibres]
        for body in bodies:
            _plotting.draw_outline(ax, body.kind, body.vertices, period)
        for specks in self.ink:
            ax.plot(*specks.T, ".", markersize=1)
        ax.set_title(f"t = {summary['time']:.4g}")
        return ax

    def animate(
        self, until: float | None = None, *, steps: int | None = None, progress: bool = True, **style: object
    ) -> Animation:
        """Goes on as `run` does, and returns an animation of those steps. The style is as for `save_picture`.

        If the run cannot go on, the animation ends there, and the reason comes as a warning.
        """
        self._run.film(as_style({"size": _NOTEBOOK_PIXELS} | style))
        try:
            try:
                self.run(until, steps=steps, progress=progress)
            except Stopped as stop:
                warn([stop.reason])
            return Animation(self._run.gif())
        finally:
            self._run.film(None)

    def _repr_png_(self) -> bytes:
        return self._run.picture(as_style({"size": _NOTEBOOK_PIXELS}), False)

    def __repr__(self) -> str:
        return f"<Simulation at step {self.steps}, t = {self.time:.6g}: {count_bodies(self.summary())}>"

    # Saving it

    def save_picture(self, path: FilePath, **style: object) -> None:
        """Saves the present state as a .png picture or an .svg drawing. This needs no matplotlib.

        The style may give `field`, a list of `layers`, `theme`, `size` in pixels and `bare`, as on the command line.
        """
        file = Path(as_path(path))
        if file.suffix.lower() not in (".png", ".svg"):
            raise SceneError(f"{file} must end in .png or .svg")
        file.write_bytes(self._run.picture(as_style(style), file.suffix.lower() == ".svg"))

    def save_checkpoint(self, path: FilePath) -> None:
        """Saves the whole state. `membrane-lab PATH` opens it in the window, and `Simulation(PATH)` carries on."""
        self._run.save_checkpoint(as_path(path))

    def save_vtu(self, path: FilePath) -> None:
        """Saves the present flow as a .vtu file, for ParaView, meshio or VTK."""
        self._run.save_vtu(as_path(path))

    def copy(self) -> "Simulation":
        """A separate simulation with the same state and history, which goes on exactly as this one would."""
        twin = object.__new__(type(self))
        twin.__dict__ = self.__dict__ | {"_run": self._run.copy()}
        return twin

    __copy__ = copy

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_run": (_PICKLE_VERSION, *self._run.pack())}

    def __setstate__(self, state: dict[str, Any]) -> None:
        version, *texts = state["_run"]
        if version > _PICKLE_VERSION:
            raise SceneError(f"this pickle is of version {version}, and needs a newer membrane_lab")
        self.__dict__ = state | {"_run": Run.unpack(*texts)}

"""What to simulate."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._core import Run, SceneError
from ._editing import Editable
from ._values import Array, FilePath, as_path, as_settings, as_style, read_parameter, warn

_EMPTY_BOX = "[box]"


def presets() -> dict[str, str]:
    """The name of each built-in scene, with a line on what it shows."""
    return dict(_core.presets())


def parameters() -> list[dict[str, Any]]:
    """A dict for each parameter, with its `key`, `type`, `default`, `range`, `choices` and `help`."""
    rows: list[dict[str, Any]] = json.loads(_core.parameters())
    return rows


def read_outline(path: FilePath, **options: object) -> list[Array]:
    """The closed loops of a table, a drawing, annotations or a mask, as (n, 2) arrays.

    The options are `fit`, `loop`, `y_axis` and `background`. Whatever was assumed or mended comes as a warning.
    """
    loops, notes = _core.read_outline(as_path(path), as_settings(None, options))
    warn(notes)
    return [np.array(loop) for loop in loops]


class Scene(Editable):
    """A box of fluid with its bodies, from which any number of simulations can start.

    `Scene()` is an empty unit box. `source` may name a preset or a file to start from, and the settings are as for
    `set`. Each change is checked at once, and a refused one changes nothing.

    >>> scene = Scene(flow="shear", ends="periodic", grid=16)
    >>> scene.add_membrane("circle", radius=0.2, kappa=5)
    >>> scene.get("kappa")
    5.0
    """

    def __init__(
        self, source: "Scene | FilePath | None" = None, settings: Mapping[str, object] | None = None, /, **more: object
    ) -> None:
        self._toml = _with_settings(source, as_settings(settings, more))

    @classmethod
    def from_toml(cls, text: str) -> "Scene":
        """Reads the text of a scene file."""
        if not isinstance(text, str):
            raise SceneError(f"the text of a scene must be a str, and not a value of type {type(text).__name__}")
        scene = cls()
        scene._toml = Run.from_toml(text, [])[0].scene(False)
        return scene

    def to_toml(self) -> str:
        """The text of a scene file, which the window and the command line open too."""
        return self._toml

    def get(self, key: str) -> Any:
        """The value of a parameter."""
        return read_parameter(Run.from_toml(self._toml, [])[0], key)

    def _set(self, settings: list[tuple[str, str]]) -> None:
        self._toml = _with_settings(self, settings)

    def _add_tables(self, tables: str) -> None:
        self._toml = _core.with_bodies(self._toml, tables)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self._toml == other._toml

    def __repr__(self) -> str:
        summary = json.loads(Run.from_toml(self._toml, [])[0].summary())
        return f"<Scene: {count_bodies(summary)}>"

    def _repr_png_(self) -> bytes:
        return Run.from_toml(self._toml, [])[0].picture(as_style({"field": "none"}), False)


def count_bodies(summary: Mapping[str, Any]) -> str:
    counts = {kind: len(summary[kind + "s"]) for kind in ("membrane", "fibre", "obstacle", "probe")}
    return ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items() if count) or "no bodies"


def start_run(source: Scene | FilePath | None, overrides: list[tuple[str, str]]) -> tuple[Run, list[str]]:
    """The run, and the notes on how it was opened."""
    if source is None or isinstance(source, Scene):
        return Run.from_toml(_EMPTY_BOX if source is None else source.to_toml(), overrides)
    return Run.open(as_path(source), overrides)


def _with_settings(source: Scene | FilePath | None, settings: list[tuple[str, str]]) -> str:
    run, notes = start_run(source, settings)
    # A scene is built bit by bit, so gravity, for one, may yet get a body to act on.
    warn(note for note in notes if "has no effect" not in note)
    return run.scene(False)

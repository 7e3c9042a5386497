"""What a scene and a simulation have in common: settings to change, and bodies to add."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from numpy.typing import ArrayLike

from ._core import SceneError
from ._values import as_points, as_settings, as_toml

_NO_VALUE = object()


def _rows_of_points(points: ArrayLike) -> object:
    array = as_points("points", points)
    if array.ndim != 2:
        raise SceneError(f"`points` must be an (n, 2) array, but its shape is {array.shape}")
    return array


def _shape_keys(outline: str | ArrayLike | None) -> dict[str, object]:
    if outline is None or isinstance(outline, str):
        return {"shape": outline or "polygon"}
    return {"shape": "polygon", "points": _rows_of_points(outline)}


class Editable(ABC):
    @abstractmethod
    def _set(self, settings: list[tuple[str, str]]) -> None: ...

    @abstractmethod
    def _add_tables(self, tables: str) -> None: ...

    def _add(self, table: str, keys: Mapping[str, object]) -> None:
        lines = [f"{as_toml(key, key)} = {as_toml(key, value)}" for key, value in keys.items() if value is not None]
        self._add_tables("\n".join([f"[[{table}]]", *lines]))

    def set(
        self, key: str | Mapping[str, object] | None = None, value: object = _NO_VALUE, /, **settings: object
    ) -> None:
        """Changes parameters, in any order. If one is refused, none changes.

        Write `set("membrane.2.kappa", 5)`, `set(mu=0.1, dt=0.005)` or `set({"walls.rate": "sin(t)"})`.
        `parameters()` lists the keys.
        """
        if isinstance(key, str) == (value is _NO_VALUE):
            raise SceneError("give a key and its value, as in set('fluid.mu', 0.1), or a dict, or keywords")
        self._set(as_settings({key: value} if isinstance(key, str) else key, settings))

    def add_membrane(self, outline: str | ArrayLike | None = None, /, **keys: object) -> None:
        """Adds a closed elastic curve.

        `outline` is an (n, 2) array of corners, or one of "circle", "ellipse", "star" and "heart". The keywords are
        those of a scene file's `[[membrane]]`, such as `center`, `radius`, `semi_axes`, `kappa` or `file`.
        """
        self._add("membrane", _shape_keys(outline) | keys)

    def add_obstacle(self, outline: str | ArrayLike | None = None, /, **keys: object) -> None:
        """Adds a rigid body, shaped as for `add_membrane`. `free=True` lets the fluid move it."""
        self._add("obstacle", _shape_keys(outline) | keys)

    def add_fibre(self, points: ArrayLike | None = None, **keys: object) -> None:
        """Adds an elastic curve with two ends, through an (n, 2) array of points.

        The keywords are those of a scene file's `[[fibre]]`, such as `start="clamped"`, `bending` or `curvature`.
        """
        self._add("fibre", {"points": None if points is None else _rows_of_points(points)} | keys)

    def add_probe(self, at: ArrayLike) -> None:
        """Adds a point (x, y) whose velocity and pressure are recorded at each step."""
        self._add("probe", {"at": as_points("at", at)})

    def add_ink(self, center: ArrayLike, radius: float) -> None:
        """Adds a round blob of specks, which the flow carries."""
        self._add("ink", {"center": as_points("center", center), "radius": radius})

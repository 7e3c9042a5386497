"""What is read off a simulation. Each reading is a copy, which later steps leave as it is."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._values import Array


@dataclass(frozen=True, eq=False)
class Body:
    """Anything in the box. Each kind has its own numbers, from 1, as in the key "membrane.2.kappa"."""

    kind: ClassVar[str]
    number: int


@dataclass(frozen=True, eq=False)
class Membrane(Body):
    """A closed elastic curve. Its `vertices` are an (m, 2) array, counter-clockwise. `inclination` is in degrees."""

    kind = "membrane"
    area: float
    area_drift: float
    pressure_jump: float
    perimeter: float
    deformation: float
    inclination: float
    centroid: Array
    velocity: Array
    capillary_number: float | None
    bond_number: float | None
    vertices: Array = dataclasses.field(repr=False)


@dataclass(frozen=True, eq=False)
class Fibre(Body):
    """An elastic curve with two ends. Its `vertices` are an (m, 2) array, from its start to its end."""

    kind = "fibre"
    length: float
    centroid: Array
    vertices: Array = dataclasses.field(repr=False)


@dataclass(frozen=True, eq=False)
class Obstacle(Body):
    """A rigid body, with the fluid's `force` on it. `angle` is in degrees, and `angular_velocity` in radians."""

    kind = "obstacle"
    force: Array
    torque: float
    centroid: Array
    angle: float
    velocity: Array
    angular_velocity: float
    drag_coefficient: float | None
    lift_coefficient: float | None
    vertices: Array = dataclasses.field(repr=False)


@dataclass(frozen=True, eq=False)
class Probe(Body):
    """A point at which the flow is recorded. Its `pressure` is NaN while an obstacle covers it."""

    kind = "probe"
    at: Array
    velocity: Array
    pressure: float


SomeBody = TypeVar("SomeBody", bound=Body)


def body_from(kind: type[SomeBody], summary: Mapping[str, Any]) -> SomeBody:
    values: dict[str, Any] = {field.name: summary.get(field.name) for field in dataclasses.fields(kind)}
    values |= {name: np.array(value, dtype=float) for name, value in values.items() if isinstance(value, list)}
    if kind is Probe and values["pressure"] is None:
        values["pressure"] = np.nan
    return kind(**values)


@dataclass(frozen=True, eq=False)
class Flow:
    """The fluid at some points. `velocity` has their shape, and the others lack its last axis."""

    velocity: Array
    pressure: Array
    vorticity: Array

    @property
    def speed(self) -> Array:
        """The size of the velocity."""
        speed: Array = np.hypot(self.velocity[..., 0], self.velocity[..., 1])
        return speed


@dataclass(frozen=True, eq=False)
class Field(Flow):
    """The whole flow, at the (n, 2) `points` of a mesh. Each row of `triangles` holds the indices of three of them.

    The triangles cover the fluid once, and none lies across a membrane or a fibre. A point on one is listed for each
    side, so the pressure jump is sharp.
    """

    points: Array
    triangles: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Tractions:
    """At the middle of each edge of a membrane: its label `s`, the inward `normal` n, and σn on each side."""

    s: Array
    normal: Array
    outside: Array
    inside: Array

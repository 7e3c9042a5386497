"""Drawing on matplotlib's axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._core import SceneError
from ._readings import Field
from ._values import Array

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.patches import Polygon
    from matplotlib.tri import Triangulation
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("drawing on axes needs matplotlib, which `pip install matplotlib` provides") from error

_COLOUR_MAPS = {"pressure": "YlGnBu", "speed": "YlOrRd"}
_SIGNED_COLOUR_MAP = "RdBu_r"
#: The length of a new figure's longer side, in inches, without its labels.
_FIGURE_SIZE = 4.5


def values_of(field: Field, name: str) -> Array:
    fields = {
        "pressure": field.pressure,
        "speed": field.speed,
        "vorticity": field.vorticity,
        "velocity-x": field.velocity[:, 0],
        "velocity-y": field.velocity[:, 1],
    }
    if name not in list(fields):
        raise SceneError(f"`field` is {name!r}, but must be None or one of {', '.join(fields)}")
    return fields[name]


def box_axes(ax: object, width: float, height: float) -> Axes:
    """The given axes or new ones, showing just the box."""
    if ax is None:
        scale = _FIGURE_SIZE / np.sqrt(width * height) / max(1, width / height / 4, height / width) ** 0.5
        ax = plt.subplots(figsize=(scale * width + 1.8, scale * height + 0.8), layout="compressed")[1]
    if not isinstance(ax, Axes):
        raise SceneError(f"`ax` must be one of matplotlib's Axes, and not a value of type {type(ax).__name__}")
    ax.set(xlim=(0, width), ylim=(0, height), aspect="equal")
    return ax


def draw_field(ax: Axes, field: Field, name: str, limits: Sequence[float], colorbar: bool, **options: Any) -> None:
    usual: dict[str, Any] = {
        "cmap": _COLOUR_MAPS.get(name, _SIGNED_COLOUR_MAP),
        "shading": "gouraud",
        "rasterized": True,
    }
    if "norm" not in options:
        usual |= {"vmin": limits[0], "vmax": limits[1]}
    mesh = Triangulation(field.points[:, 0], field.points[:, 1], field.triangles)
    colours = ax.tripcolor(mesh, values_of(field, name), **(usual | options))
    if colorbar:
        ax.figure.colorbar(colours, ax=ax, label=name)


def draw_outline(ax: Axes, kind: str, vertices: Array, period: float | None) -> None:
    """In a periodic box a body is drawn once for each lap in which it shows."""
    shifts = [0.0]
    if period is not None:
        first, last = np.floor(np.array([vertices[:, 0].min(), vertices[:, 0].max()]) / period)
        shifts = list(-period * np.arange(first, last + 1))
    fill = "0.75" if kind == "obstacle" else "none"
    for shift in shifts:
        outline = Polygon(vertices + [shift, 0], closed=kind != "fibre", facecolor=fill, edgecolor="black", zorder=2)
        ax.add_patch(outline)

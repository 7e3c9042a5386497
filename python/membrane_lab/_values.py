"""Checking Python's values, and writing them as the solver reads them."""

import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Run, SceneError, parameters

Array = NDArray[np.float64]
FilePath = str | os.PathLike[str]


class SimulationWarning(UserWarning):
    """A reason to doubt a result, such as a grid that is too coarse, or a note on a scene or a setting."""


def warn(messages: Iterable[str]) -> None:
    """Gives each message as a warning from the user's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, SimulationWarning, stacklevel=level)


def as_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise SceneError(f"a name or a path is needed, and not a value of type {type(path).__name__}")
    return os.path.expanduser(os.fsdecode(path))


def as_points(name: str, points: ArrayLike) -> Array:
    """An array whose last axis holds x and y."""
    try:
        array = np.asarray(points)
        array = np.asarray(array, dtype=float) if array.dtype.kind != "c" else np.empty(1)
    except (TypeError, ValueError, OverflowError) as error:
        raise SceneError(f"`{name}` must be an array of numbers: {error}") from None
    if array.shape == (0,):
        return array.reshape(0, 2)
    if array.shape[-1:] != (2,):
        raise SceneError(
            f"`{name}` must hold real pairs (x, y), as an (n, 2) array does; its shape is {np.shape(points)}"
        )
    return array


def as_toml(key: str, value: object, depth: int = 2) -> str:
    """A number, a word or nested lists of them, as TOML."""
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, bool | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, os.PathLike):
        return as_toml(key, as_path(value))
    if isinstance(value, list | tuple) and depth > 0:
        return f"[{', '.join(as_toml(key, item, depth - 1) for item in value)}]"
    raise SceneError(f"`{key}` cannot be a value of type {type(value).__name__}")


def as_settings(mapping: object, keywords: Mapping[str, object]) -> list[tuple[str, str]]:
    """Each key with its value, as `--set` would be given them. None stands for "off"."""
    if not isinstance(mapping, Mapping | None):
        raise SceneError(f"settings must be a dict, and not a value of type {type(mapping).__name__}")
    pairs = [(str(key), value) for key, value in [*(mapping or {}).items(), *keywords.items()]]
    return [
        (key, "off" if value is None else value if isinstance(value, str) else as_toml(key, value))
        for key, value in pairs
    ]


def as_style(style: Mapping[str, object]) -> str:
    """The options of a picture, as JSON."""
    given = {key: value for key, value in style.items() if value is not None}
    if isinstance(layers := given.get("layers"), str):
        given["layers"] = layers.replace(",", " ").split()
    return "{" + ", ".join(f"{json.dumps(key)}: {as_toml(key, value)}" for key, value in given.items()) + "}"


def _last_word(key: str) -> str:
    return key.rpartition(".")[2].strip().lower()


_WHOLE_NUMBERS = {_last_word(row["key"]) for row in json.loads(parameters()) if row["type"] == "integer"}


def read_parameter(run: Run, key: str) -> Any:
    value = json.loads(run.get(str(key)))
    if isinstance(value, float) and _last_word(key) in _WHOLE_NUMBERS:
        return int(value)
    return None if value == "off" else tuple(value) if isinstance(value, list) else value

"""A run as a moving picture."""

import base64
from dataclasses import dataclass, field
from pathlib import Path

from ._core import SceneError
from ._values import FilePath, as_path


@dataclass(frozen=True)
class Animation:
    """The bytes of a GIF file. It plays by itself in a notebook."""

    gif: bytes = field(repr=False)

    def save(self, path: FilePath) -> None:
        """Writes it to a file whose name ends in .gif."""
        file = Path(as_path(path))
        if file.suffix.lower() != ".gif":
            raise SceneError(f"{file} must end in .gif")
        file.write_bytes(self.gif)

    def _repr_html_(self) -> str:
        return f'<img alt="An animation of the run" src="data:image/gif;base64,{base64.b64encode(self.gif).decode()}">'

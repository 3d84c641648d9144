"""One picture of a report."""

import os
from pathlib import Path


class Picture:
    """A picture of a report. A notebook shows it.

    Attributes:
        svg: An SVG document that needs no other file. Its text stays text, so it can be edited.
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, file: str | os.PathLike[str]) -> None:
        """Writes the picture as an SVG file. A name with another extension raises `ValueError`."""
        if Path(file).suffix.lower() != ".svg":
            raise ValueError(f"a picture is saved as SVG, so the name {os.fspath(file)} must end in .svg")
        Path(file).write_bytes(self.svg.encode())

    def __repr__(self) -> str:
        return f"<heatbem.Picture of {len(self.svg)} characters>"

    def _repr_svg_(self) -> str:
        return self.svg

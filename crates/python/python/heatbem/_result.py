"""What a solve gives."""

from __future__ import annotations

import html
import os
import warnings
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from . import _native
from ._picture import Picture
from ._warnings import AccuracyWarning, FileWarning

# The command imports this package too, and would start later if that imported NumPy.
if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Result:
    """The solution of a problem, from `solve`. A notebook shows its report, and `print` its main figures.

    Each table is a dict of NumPy arrays, with the columns of the command's CSV file of that name. An empty
    cell is NaN. Tables, the report and the pictures are made when they are first asked for.
    """

    def __init__(self, solved: _native.Solved) -> None:
        self._solved = solved
        self._warned: set[str] = set()
        self._report: tuple[str, list[tuple[str, str]]] | None = None

    @cached_property
    def probes(self) -> dict[str, NDArray[Any]]:
        """A row for each probe, and then for each extreme.

        The columns are `t`, `x`, `y`, the temperature `u`, its gradient `u_x`, `u_y`, and the `error` of `u`.
        In three dimensions there are `z` and `u_z` too.
        """
        return self._solved.table("probes")

    @cached_property
    def heat_flow(self) -> dict[str, NDArray[Any]]:
        """A row for each `side` and time interval from `t0` to `t1`. The indirect method gives no rows.

        With a conductivity, `power` is the heat that enters per time, and `energy` its integral up to `t1`.
        They come with `power_error` and `energy_error`. `rate` and `total` are the same for ∂u/∂n.
        `boundary` is the number of the side's `boundary` table from 1, or 0.
        """
        return self._solved.table("heat_flow")

    @cached_property
    def history(self) -> dict[str, NDArray[Any]]:
        """A row for each `step` of the refinement, with its `unknowns`, `error` and `seconds`, among others."""
        return self._solved.table("history")

    @cached_property
    def elements(self) -> dict[str, NDArray[Any]]:
        """A row for each boundary element, with its place, its normal derivative `phi` and its mean `u`."""
        return self._solved.table("elements")

    @property
    def notes(self) -> list[str]:
        """Remarks that help to read the results, and cast no doubt on them."""
        return self._solved.notes()

    def temperature(
        self, times: ArrayLike | None, points: ArrayLike
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The temperature at any times and points, and an estimate of its error.

        The accuracy of the solve holds at its probes. Elsewhere the error may be larger, and the estimate is
        less sharp: much closer than any probe to the start, a jump or a corner, it may be too small. It is
        NaN if the solve has warned that errors could not be estimated.

        Args:
            times: From 0 to the end time. A steady state ignores them, so `None` will do.
            points: With the coordinates in the last axis. The other axes broadcast against `times`.

        Returns:
            `u` and `error`, both of the broadcast shape.

        Raises:
            ValueError: For a point outside the domain, or a time outside the run. See `contains`.
        """
        from . import _arrays

        places = _arrays.points(points, self._solved.dimension())
        probes = _arrays.probes(_arrays.numbers(times, "times"), places)
        u, error = self._solved.temperatures(probes.ravel()).reshape(-1, 2).T.copy()
        # Indexing by () makes a number of an array without axes.
        return u.reshape(probes.shape[:-1])[()], error.reshape(probes.shape[:-1])[()]

    def contains(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether each point lies in the domain or on its boundary. The coordinates are in the last axis."""
        from . import _arrays

        places = _arrays.points(points, self._solved.dimension())
        return self._solved.contains(places.ravel()).reshape(places.shape[:-1])[()]

    def save(self, out: str | os.PathLike[str], *, svg: bool = False) -> None:
        """Writes the folder that the command would have written: tables, VTK files and the report.

        Args:
            out: The folder. The results of an earlier run in it are replaced, and no other file is.
            svg: Whether the report's pictures also go to `out/pictures`, as SVG files.

        Raises:
            ValueError: If a file that is no result is in the way.
            OSError: If a file cannot be written.
        """
        if not os.fspath(out):
            raise ValueError('the name of the folder is empty; "." is the current one')
        self._warn(*self._solved.save(os.fspath(out), svg))

    def report(self) -> str:
        """The report, as one HTML page that needs no other file."""
        return self._draw()[0]

    def pictures(self) -> dict[str, Picture]:
        """The pictures of the report by their names, such as `temperature`, `probes` and `heat-flow`."""
        return {name: Picture(svg) for name, svg in self._draw()[1]}

    def _draw(self) -> tuple[str, list[tuple[str, str]]]:
        if self._report is None:
            page, pictures, doubts = self._solved.report()
            self._report = page, pictures
            self._warn(doubts, [], stacklevel=4)
        return self._report

    def _warn(self, doubts: list[str], file_notes: list[str], stacklevel: int = 3) -> None:
        """Each doubt is told once, though the report and the folder have it again."""
        for note in file_notes:
            warnings.warn(note, FileWarning, stacklevel)
        for doubt in doubts:
            if doubt not in self._warned:
                self._warned.add(doubt)
                warnings.warn(doubt, AccuracyWarning, stacklevel)

    def __repr__(self) -> str:
        state = "" if self._solved.failure() is None else ", not finished"
        return f"<heatbem.Result{state}: {self._solved.headline()}>"

    def __str__(self) -> str:
        failure = self._solved.failure()
        ending = "" if failure is None else f"\nNot finished: {failure[0]}"
        return f"{self._solved.headline()}\n{self._solved.figures()}{ending}".rstrip()

    def _repr_html_(self) -> str:
        # A frame keeps the page's style sheet from the notebook.
        return (
            f'<iframe title="heatbem report" sandbox srcdoc="{html.escape(self.report())}" '
            'style="width: 100%; height: 720px; border: 1px solid #dfe3e9; resize: vertical"></iframe>'
        )

    def __reduce__(self) -> NoReturn:
        raise TypeError("a heatbem.Result cannot be pickled or copied; pass on its tables, or `save` it")


class NotReached(RuntimeError):
    """A solve has ended before it reached its accuracy or tolerance, also for lack of memory.

    Attributes:
        result: The best result that it has, whose errors say how good that is. It stays behind when the
            exception is sent to another process.
    """

    result: Result

    def __reduce__(self) -> tuple[type[NotReached], tuple[object, ...]]:
        return type(self), self.args

"""The arrays that a result is evaluated on."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def numbers(values: ArrayLike | None, name: str) -> NDArray[np.float64]:
    """`None` and masked entries become NaN."""
    array = np.asanyarray(values)
    if array.dtype.kind not in "iufO":
        raise ValueError(f"`{name}` must be real numbers, not {array.dtype}")
    return np.asarray(np.ma.filled(array.astype(np.float64), np.nan))


def points(values: ArrayLike, dimension: int) -> NDArray[np.float64]:
    array = numbers(values, "points")
    if array.shape[-1:] != (dimension,):
        raise ValueError(
            f"the last axis of `points` must hold the {dimension} coordinates, but their shape is {array.shape}"
        )
    return array


def probes(times: NDArray[np.float64], places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each pair of a time and a point by broadcasting, with t, x, y and perhaps z in the last axis."""
    try:
        shape = np.broadcast_shapes(times.shape, places.shape[:-1])
    except ValueError:
        raise ValueError(
            f"`times` of shape {times.shape} and `points` of shape {places.shape} do not broadcast; "
            "for all times at all points, give times[:, None]"
        ) from None
    pairs = np.empty((*shape, 1 + places.shape[-1]))
    pairs[..., 0] = times
    pairs[..., 1:] = places
    return pairs

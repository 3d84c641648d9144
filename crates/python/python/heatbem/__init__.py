"""Heat conduction in two and three dimensions, with an error bar on every temperature.

result = heatbem.solve("chip.toml", accuracy=0.01)  # a path, or a dict with the file's keys
result.probes["u"]                                  # each table is a dict of NumPy arrays
u, error = result.temperature(times, points)
result.save("out")                                  # the folder of `heatbem solve`
"""

from ._native import __version__
from ._picture import Picture
from ._result import NotReached, Result
from ._solve import solve
from ._warnings import AccuracyWarning, FileWarning

__all__ = ["AccuracyWarning", "FileWarning", "NotReached", "Picture", "Result", "__version__", "solve"]

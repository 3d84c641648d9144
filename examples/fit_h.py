"""Fits the heat transfer coefficient of a quench to a cooling curve: python examples/fit_h.py

A steel rod of 40 mm goes from 850 °C into a bath at 30 °C. The readings stand for a thermocouple on its axis.
They are the Bessel series for h = 850 W/(m² K), rounded to whole degrees.
"""

import heatbem
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

times = np.array([10, 20, 40, 60, 90, 120, 180])
measured = np.array([808, 704, 522, 389, 254, 170, 84])
rod = {"end_time": 180, "conductivity": 30, "heat_capacity": 4.7e6, "initial": 850}
section = {"domain": {"circle": {"center": [0, 0], "radius": 0.02}}}
axis = {"output": {"points": [[0, 0]], "times": times}}


def misfit(h: NDArray[np.float64]) -> NDArray[np.float64]:
    problem = {**rod, **section, **axis, "convection": {"h": h[0], "ambient": 30}}
    return np.asarray(heatbem.solve(problem, accuracy=0.01).probes["u"] - measured)


# The step of the differences must change u by far more than the accuracy.
fit = least_squares(misfit, [300], bounds=(0, np.inf), diff_step=[0.01], xtol=1e-4)
print(f"h = {fit.x[0]:.0f} W/(m² K), and no reading is missed by more than {abs(fit.fun).max():.1f} K")

"""Polynomials that are orthonormal on a window.

Powers of the offset, scaled or not, become numerically dependent as the degree grows.
Orthogonalising each new degree against the earlier ones (Arnoldi's process) does not.
"""

import numpy as np

from mafilters._checks import Floats, Integers


def orthonormal(
    offsets: Integers, degree: int, elsewhere: Integers
) -> tuple[Floats, Floats, Floats]:
    """Return, a row for each polynomial: values on the window, values elsewhere, coefficients."""
    middle = offsets.mean()
    points = np.concatenate([offsets, elsewhere]) - middle

    # A row holds a polynomial's values and then its coefficients, so one step changes both.
    table = np.zeros((degree + 1, len(points) + degree + 1))
    values = table[:, : len(points)]
    coefficients = table[:, len(points) :]
    count = len(offsets)
    on_window = values[:, :count]

    values[0] = 1 / np.sqrt(count)
    coefficients[0, 0] = 1 / np.sqrt(count)
    for row in range(1, degree + 1):
        # Multiply the last polynomial by (k - middle), which raises its degree by one.
        last = coefficients[row - 1]
        times_k = np.append(0, last[:-1])
        new = np.concatenate([points * values[row - 1], times_k - middle * last])
        for _ in range(2):  # the second pass removes the rounding errors of the first
            overlaps = on_window[:row] @ new[:count]
            new -= overlaps @ table[:row]
        table[row] = new / np.linalg.norm(new[:count])
    return on_window, values[:, count:], coefficients

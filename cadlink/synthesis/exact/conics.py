"""Where two conics meet."""

import numpy as np

# Any fixed rotation will do; it keeps symmetric tasks from putting two solutions on one abscissa.
_SKEW = np.linalg.qr(np.array([[0.83, 0.31, -0.47], [-0.22, 0.91, 0.38], [0.53, -0.17, 0.79]]))[0]


def meeting_points(one: np.ndarray, other: np.ndarray, nearly: float = 1e-6) -> np.ndarray:
    """Rows x with xᵀ·one·x = xᵀ·other·x = 0: the real roots of the resultant, a quartic.

    The rows are homogeneous and of length 1, so points at infinity are among them. A complex root
    counts as real if its imaginary part is within `nearly`.
    """
    terms = []
    for conic in (one, other):
        q = _SKEW.T @ (conic + conic.T) @ _SKEW
        q /= max(abs(q).max(), 1e-300)
        # As a quadratic in t, whose factors are polynomials in s, for x = (s, t, 1).
        terms.append((q[1, 1], 2 * q[1, [0, 2]], np.array([q[0, 0], 2 * q[0, 2], q[2, 2]])))
    (a1, b1, c1), (a2, b2, c2) = terms
    constant, slope = a1 * c2 - a2 * c1, a1 * b2 - a2 * b1
    mixed = np.convolve(b1, c2) - np.convolve(b2, c1)
    roots = np.roots(np.convolve(constant, constant) - np.convolve(slope, mixed))
    s = roots[abs(roots.imag) <= nearly * (1 + abs(roots) ** 2)].real
    divisor = slope[0] * s + slope[1]
    rows = np.stack([s * divisor, -((constant[0] * s + constant[1]) * s + constant[2]), divisor], 1)
    size = np.linalg.norm(rows, axis=1)
    return rows[size > 0] / size[size > 0, None] @ _SKEW.T

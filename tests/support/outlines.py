"""Closed outlines with corners and cusps, and how far a whole curve lies from one."""

import numpy as np
import shapely

_ARC = np.exp(1j * np.linspace(np.pi / 2, -np.pi / 2, 20))
LETTERS = {  # 100 high; each stroke that is drawn once is walked there and back
    "A": [0, 35 + 100j, 70, 56 + 40j, 14 + 40j],
    "B": [0, *(75j + 15 + 25 * _ARC), 50j, *(25j + 20 + 25 * _ARC)],
    "D": [0, *(50j + 15 + 50 * _ARC)],
    "L": [0, 100j, 22 + 100j, 22 + 22j, 65 + 22j, 65],
    "P": [0, *(72j + 20 + 28 * _ARC), 44j],
    "T": [30, 30 + 78j, 78j, 100j, 82 + 100j, 82 + 78j, 52 + 78j, 52],
    "V": [100j, 30, 50, 80 + 100j, 60 + 100j, 40 + 28j, 20 + 100j],
}
LETTERS |= {name: [0, 100j, *LETTERS[name][1:]] for name in "BDP"}


def outline(letter):
    return shapely.LinearRing([(z.real, z.imag) for z in map(complex, LETTERS[letter])])


def points_on(ring, count):
    shares = np.arange(count) / count
    return shapely.get_coordinates(shapely.line_interpolate_point(ring, shares, normalized=True))


def mean_distance(curve, ring):
    """Of the curve from the outline and of the outline from the curve, evenly along each."""
    drawn = shapely.LinearRing(np.c_[curve.real, curve.imag])
    pairs = (drawn, ring), (ring, drawn)
    return np.mean(
        [shapely.distance(shapely.points(points_on(a, 500)), b).mean() for a, b in pairs]
    )

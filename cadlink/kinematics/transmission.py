"""The transmission angle of links that close only together.

In a dyad, a small gap at any pin moves the knee by up to 1/sin μ times as much. For a larger group,
μ is defined by that same greatest ratio. It falls to 0 at a dead point, as a dyad's does.
"""

from collections.abc import Mapping

import numpy as np

from cadlink.kinematics.dyads import Groups
from cadlink.kinematics.equations import Equations
from cadlink.kinematics.plane import Poses
from cadlink.kinematics.structure import Structure


def core_transmission(
    structure: Structure, groups: Groups, poses: Mapping[str, Poses]
) -> np.ndarray:
    known = ["frame", structure.input_link, *(link for d in groups.leading for link in d.links)]
    links = {link: structure.links[link] for link in (*known, *groups.core)}
    slides = tuple(s for s in structure.slides if s.host in links and s.block in links)
    equations = Equations(Structure(structure.joints, links, slides, structure.input_link))
    first = equations.columns(groups.core[0]).start
    jacobian = np.nan_to_num(equations.jacobian(equations.state_of(poses))[:, :-1, first:])
    turned = jacobian.swapaxes(1, 2)
    response = np.linalg.solve(turned @ jacobian + 1e-14 * np.eye(turned.shape[1]), turned)
    response[:, :, 2 * len(equations.ties) + 1 :: 2] = 0  # a slide's tilt is no gap
    ratio = np.ones(len(jacobian))
    for index, link in enumerate(groups.core):
        x, y, turn = response[:, 3 * index : 3 * index + 3].swapaxes(0, 1)
        middle = equations.middles[equations.links.index(link)]
        for joint in equations.structure.pins_of(link):
            arm = poses[link].rotation * (structure.joints[joint] - middle) / equations.size
            moves = x + 1j * y + 1j * arm[:, None] * turn
            for_x, for_y = moves[:, 0::2], moves[:, 1::2]
            # The long half-axis of the ellipse that a round gap is mapped to.
            greatest = (abs(for_x + 1j * for_y) + abs(for_x - 1j * for_y)) / 2
            ratio = np.maximum(ratio, greatest.max(axis=1))
    return np.arcsin(1 / ratio)

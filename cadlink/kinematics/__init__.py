"""Mechanisms and their motion, in millimetres and radians, with points as complex numbers."""

from cadlink.kinematics.forces import Load
from cadlink.kinematics.four_bar import FourBar
from cadlink.kinematics.linkage import Linkage
from cadlink.kinematics.plane import Degenerate, Poses
from cadlink.kinematics.rssr import RSSR, Axis
from cadlink.kinematics.sliders import InvertedSlider, SliderCrank
from cadlink.kinematics.structure import Slide

__all__ = [
    "RSSR",
    "Axis",
    "Degenerate",
    "FourBar",
    "InvertedSlider",
    "Linkage",
    "Load",
    "Poses",
    "Slide",
    "SliderCrank",
]

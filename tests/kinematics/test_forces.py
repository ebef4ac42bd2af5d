import numpy as np
import pytest

from cadlink.kinematics import FourBar, InvertedSlider, SliderCrank
from cadlink.kinematics.forces import Load, Mass

LINKAGES = [
    FourBar(0j, 30 + 26j, 143 + 67j, 100 + 0j, 60 + 90j),
    SliderCrank(0j, 20 + 30j, 150 + 12j, np.exp(0.1j), 70 + 60j),
    InvertedSlider(0j, 20 + 30j, 120 + 0j, np.exp(2.7j), 70 + 60j),
]
TURNS = np.linspace(0, 2 * np.pi, 3601)


def test_a_slider_crank_by_hand():
    # A 3-4-5 triangle: 100 N on the slider is 125 N in the coupler, 75 N on the guide, 100 × 30
    # N·mm.
    result = SliderCrank(0j, 30j, 40 + 0j, 1 + 0j, 0j).linkage.forces(0, [Load("slider", 40, -100)])
    assert [abs(f[0]) for on in result.pins.values() for f in on.values()] == pytest.approx(
        [125] * 6
    )
    assert result.pins["B"]["slider"][0] == pytest.approx(100 - 75j)
    assert (result.slide_forces[0][0], result.effort[0]) == pytest.approx((75, -3000))


@pytest.mark.parametrize("linkage", LINKAGES, ids=lambda m: m.kind)
def test_virtual_work(linkage):
    loads = [
        Load("coupler", 50 + 80j, 30 - 70j, 900),
        Load(linkage.output_link, 120 + 5j, 20 + 10j, -400),
    ]
    poses, work = linkage.place(TURNS), 0
    for load in loads:
        work += (np.conj(load.force) * poses[load.link].carry(load.at)).real
        work += load.couple * np.unwrap(np.angle(poses[load.link].rotation))
    assert linkage.linkage.forces(TURNS, loads).effort[1:-1] == pytest.approx(
        -np.gradient(work, TURNS)[1:-1], abs=0.2
    )


@pytest.mark.parametrize("linkage", LINKAGES, ids=lambda m: m.kind)
def test_the_drive_supplies_the_change_of_energy(linkage):
    masses = [
        Mass("crank", 1, 10 + 15j, 300),
        Mass("coupler", 2, 80 + 50j, 4000),
        Mass(linkage.output_link, 1.5, 125 + 20j, 900),
    ]
    speed, poses, joules = 20.0, linkage.place(TURNS), 0
    for mass in masses:
        metres = poses[mass.link].carry(mass.centre) / 1000
        spin = np.gradient(np.unwrap(np.angle(poses[mass.link].rotation)), TURNS) * speed
        joules += mass.mass * (
            9.81 * metres.imag + abs(np.gradient(metres, TURNS) * speed) ** 2 / 2
        )
        joules += mass.inertia / 1e6 * spin**2 / 2
    rates = linkage.rates(TURNS)
    loads = [mass.load(-9.81j, rates[mass.link], speed, 0) for mass in masses]
    torque = linkage.linkage.forces(TURNS, loads).effort / 1000
    assert torque[2:-2] == pytest.approx(np.gradient(joules, TURNS)[2:-2], abs=5e-3)


def test_a_dead_point_has_no_answer():
    folded = FourBar(0j, 40 + 0j, 140 + 0j, 100 + 0j, 0j)
    assert np.isnan(folded.linkage.forces(0, [Load("rocker", couple=1)]).effort).all()

from xml.etree import ElementTree

import numpy as np
import pytest

from cadlink.handoff.column import Column
from cadlink.handoff.plots import analysis_pictures
from cadlink.handoff.review.charts import charts

TURNS = np.linspace(0, 90, 20)
CRANK = Column("crank turn", "deg", TURNS)


def chart_of(links):
    columns = [
        Column(f"{link} angular velocity", "rad/s", TURNS + k, "Angular velocities")
        for k, link in enumerate(links)
    ]
    (chart,) = charts([CRANK, *columns], ("Angular velocities",))
    return chart


def elements(chart, tag):
    return ElementTree.fromstring(chart.svg).findall(f".//{{*}}{tag}")


def test_names_show_as_typed():
    links = ["_arm", "$a$", r"$\nonsense$", "angular", "angular velocity", "<b>"]
    assert [text.text for text in elements(chart_of(links), "text")][-6:] == links


def test_a_chart_is_the_same_each_time():
    assert chart_of("ab") == chart_of("ab")


def test_a_curve_lies_where_the_ticks_say():
    chart = chart_of(["arm"])  # it rises from 0 to 90 in both
    inner = elements(chart, "svg")[0]
    steps = inner[0].get("d").removeprefix("M").split()
    x, y = np.transpose([step.split(",") for step in steps]).astype(float)
    across, up = (text for text in elements(chart, "text") if text.text == "40")
    on_curve = np.interp(
        float(across.get("x")), x + float(inner.get("x")), y + float(inner.get("y"))
    )
    assert on_curve == pytest.approx(float(up.get("y")) - 3, abs=0.2)  # from the text's baseline


def test_thirty_curves_differ_and_are_named_under_the_axes():
    links = [f"link number {k}" for k in range(30)]
    chart = chart_of(links)
    pens = {(p.get("stroke"), p.get("stroke-dasharray")) for p in elements(chart, "svg")[0]}
    assert len(pens) == 30
    _, _, width, height = map(float, ElementTree.fromstring(chart.svg).get("viewBox").split())
    names = [text for text in elements(chart, "text") if text.text in links]
    assert len(names) == 30
    for text in names:
        assert 0 < float(text.get("x")) < width
        assert height * (1 - chart.box[1]) < float(text.get("y")) < height


def test_paths_need_no_point_p():
    foot = [Column(f"_foot {axis}", "mm", TURNS) for axis in ("x", "y", "vx")]
    assert list(analysis_pictures([CRANK, *foot])) == ["plots/paths.png"]
    assert analysis_pictures([CRANK]) == {}

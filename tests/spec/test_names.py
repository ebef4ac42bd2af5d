import pytest
import shapely
from support.multibar import box, stored
from support.specs import built, plain_door, solved, template

import cadlink


def places(tables):
    return {name: shapely.Point(at) for name, at in solved(tables)["designs"][0]["joints"].items()}


def poses(**pivots):
    return {"task": {"kind": "motion", "poses": [[0, 0, 0], [120, 90, -20]]}, "pivots": pivots}


def test_groups_place_the_pivots_of_a_four_bar():
    frame, body = box(0, -300, 300, -200), box(-80, -40, 80, 40)
    at = places(poses(frame={"within": frame}, body={"within": body}))
    assert shapely.dwithin(shapely.Polygon(frame), [at["A0"], at["B0"]], 1e-6).all()
    assert shapely.dwithin(shapely.Polygon(body), [at["A"], at["B"]], 1e-6).all()


def test_groups_overlap_and_a_joints_own_entry_goes_first():
    at = places(
        poses(
            all={"within": box(-100, -250, 200, 50)},
            frame={"within": box(0, -400, 900, -150)},
            B0={"at": [300, -100]},
        )
    )
    assert shapely.box(0, -250, 200, -150).distance(at["A0"]) < 1e-6
    assert shapely.dwithin(shapely.box(-100, -250, 200, 50), [at["A"], at["B"]], 1e-6).all()
    assert at["B0"].distance(shapely.Point(300, -100)) < 1e-6


def test_a_mount_group_is_each_joints_mount():
    wall = {"wall": True}
    each, grouped = (
        built(plain_door(obstacles=None, mounts=dict.fromkeys(names, wall))).to_dict()["parts"]
        for names in (("A0", "B0", "A", "B"), ("frame", "body"))
    )
    assert (
        grouped
        == each
        == built(plain_door(obstacles=None, mounts={"all": wall})).to_dict()["parts"]
    )


def test_every_planar_design_lists_its_links():
    design = solved(template("quick-return-slider"))["designs"][0]
    assert design["links"] == {
        "frame": ["A0"],
        "crank": ["A0", "A"],
        "coupler": ["A", "B", "P"],
        "slider": ["B"],
    }
    assert design["slides"] == [
        {"host": "frame", "block": "slider", "at": "B", "direction": design["slide"]["direction"]}
    ]
    assert (design["input"], design["output"]) == ("crank", "slider")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (poses(fram={"at": [0, 0]}), "pivots.fram: unknown name.*did you mean frame"),
        (poses(frame={"at": [0, 0]}), "A0 and B0 coincide"),
        (
            poses(frame={"within": box(0, 0, 1, 1)}, all={"within": box(5, 5, 6, 6)}),
            "no point in common",
        ),
        (
            stored("klann") | {"mounts": {"knee": {"wal": True}}},
            "mounts.knee.wal: unknown key; did you mean wall",
        ),
        (
            stored("klann") | {"mounts": {"elbow": {"wall": True}}},
            "mounts.elbow: a linkage has no bracket there",
        ),
        (stored("klann") | {"body": {"link": "legs"}}, "body.link: unknown name.*did you mean leg"),
        (
            stored("klann") | {"loads": {"forces": [{"link": "coupler", "force": [0, 1]}]}},
            r"forces\[1\].link: unknown",
        ),
        (template("klann", task__mechanism="four-bar"), 'links is for mechanism = "linkage"'),
        (template("klann", task__joints__stop=[0, 1]), "the name stop has a meaning of its own"),
    ],
)
def test_a_wrong_name_is_refused_with_its_mend(tables, message):
    with pytest.raises(cadlink.SpecError, match=message):
        built(tables)

"""The bus door's build and its stages; with `families`, also 100 variants beside 10."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
from measuring import median_time, row, timed
from support.multibar import scissors
from support.specs import crowded_door, finely_drawn_door, plain_door, template, wrong_verdict

import cadlink
from cadlink.layout.arrange.search import arrange
from cadlink.layout.lay_out import lay_out
from cadlink.layout.model.site import Site
from cadlink.layout.planar import lay_out_planar
from cadlink.layout.verify.forces import Forces
from cadlink.layout.verify.gaps import least_gaps

MACHINES = (
    *("coffee-table", "cabinet-lift", "wiper", "toggle-clamp", "excavator"),
    *("bin-tipper", "film-claw", "gripper", "roof-hatch"),
)


def process(*arguments):
    """Seconds, and the peak memory of its largest process in GB."""
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    seconds, (_, status, usage) = timed(lambda: os.wait4(child.pid, 0))
    assert status == 0
    return seconds, usage.ru_maxrss / 1e6


def whole_build(folder):
    runs = [
        (
            process("-c", "import cadquery"),
            process("-m", "cadlink", "build", "bus-door", "-o", folder),
        )
        for _ in range(5)
    ]
    (base, _), (seconds, memory) = np.median(runs, axis=0)
    row(
        "bus-door build over `import cadquery`",
        f"{seconds:.1f} s / {base:.1f} s = {seconds / base:.1f}",
        "at most 2",
    )
    row("  peak memory of its largest process", f"{memory:.2f} GB", "under 1.2 GB")


def machines(folder):
    """Each beside a run of the bus door, as the machine's speed drifts."""
    for name in MACHINES:
        base, seconds = (
            process("-m", "cadlink", "build", each, "-o", folder / each)[0]
            for each in ("bus-door", name)
        )
        row(
            f"{name} over the bus door",
            f"{seconds:.1f} s / {base:.1f} s = {seconds / base:.1f}",
            "at most 2",
        )


def large_inputs(folder):
    folder.mkdir()
    specs = {
        "bus door": template("bus-door"),
        "5,000 corners": finely_drawn_door(),
        "200 obstacles": crowded_door(),
    }
    times = {}
    for name, tables in specs.items():
        (path := folder / f"{len(times)}.toml").write_text(cadlink.Spec(**tables).to_toml())
        times[name] = process("-m", "cadlink", "build", path, "-o", path.with_suffix(""))[0]
    base = times.pop("bus door")
    for name, seconds in times.items():
        ratio = f"{seconds:.1f} s / {base:.1f} s = {seconds / base:.1f}"
        row(f"{name} over the bus door", ratio, "at most 4")


def refusals():
    def attempt(spec):
        with contextlib.suppress(cadlink.NoDesign):
            cadlink.build(spec)

    specs = {"a bonnet": wrong_verdict("crash")}
    specs["a door too low in its angle"] = template("bus-door-free", limits__transmission_angle=80)
    specs["a hinge with short links"] = template("boot-hinge", limits__link_length=[20, 60])
    specs["a path too exact"] = template("walking-foot", task__tolerance={"position": 0.01})
    for name, tables in specs.items():
        spec = cadlink.Spec(**tables)
        assert not cadlink.solve(spec).designs
        row(
            f"refusal with advice: {name}", f"{timed(partial(attempt, spec))[0]:.1f} s", "under 5 s"
        )
    for tables in (template("rssr"), wrong_verdict("slow-rssr")):
        spec, times = cadlink.Spec(**tables), []
        for design in cadlink.solve(spec).designs:
            start = time.perf_counter()
            with contextlib.suppress(cadlink.NoDesign):
                lay_out(spec, design)
            times.append(time.perf_counter() - start)
        row(f"slowest of {len(times)} RSSR layouts", f"{max(times):.1f} s", "under 5 s")


def stages():
    whole, bare = cadlink.load("bus-door"), cadlink.Spec(**plain_door())
    design = cadlink.solve(bare).designs[0]
    sizes = lay_out_planar(bare, design).sizes

    def arranged():
        found = arrange(site := Site(bare, design), sizes)
        return least_gaps(site, sizes, found.assembly, found.surroundings)

    fitting = median_time(arranged)
    row("routing, layers and clearance proof", f"{fitting:.2f} s", "under 1 s")
    added = median_time(lambda: lay_out_planar(whole, design)) - fitting
    row("added by loads, sizing, spring and tolerances", f"{added:.2f} s", "under 1.5 s")

    seconds = []

    def solving(*arguments):
        took, forces = timed(partial(Forces, *arguments))
        seconds.append(took)
        return forces

    with mock.patch("cadlink.layout.attempt.Forces", solving):
        lay_out_planar(whole, design)
    row(f"  of that the beam model, {len(seconds)} times", f"{sum(seconds):.2f} s", "under 0.5 s")


def growth():
    def layout_time(tables):
        spec = cadlink.Spec(**tables)
        design = cadlink.solve(spec).designs[0]
        return median_time(lambda: lay_out_planar(spec, design))

    row("Jansen's leg laid out", f"{layout_time(template('jansen')):.2f} s", "under 3 s")
    first = layout_time(scissors(2))
    for stages in (4, 7, 14):
        links, ratio = 2 * stages + 2, layout_time(scissors(stages)) / first
        row(f"scissors of {links} links over 6", f"{ratio:.1f}", f"at most {(links / 6) ** 2:.1f}")


def families(folder):
    costs = []
    for count in (10, 100):
        table = folder / f"{count}.csv"
        table.write_text("task.lengths.crank\n" + "".join(f"{30 + k / 10}\n" for k in range(count)))
        costs.append(
            process(
                "-m",
                "cadlink",
                "build",
                "crank-rocker",
                "--table",
                table,
                "-o",
                folder / str(count),
            )
        )
    row(
        "100 rows over 10: time",
        f"{costs[1][0]:.0f} s / {costs[0][0]:.0f} s = {costs[1][0] / costs[0][0]:.1f}",
        "at most 11",
    )
    row(
        "  peak memory of its largest process",
        f"{costs[1][1]:.2f} GB / {costs[0][1]:.2f} GB",
        "flat",
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        whole_build(Path(scratch, "door"))
        large_inputs(Path(scratch, "large"))
        machines(Path(scratch))
        refusals()
        stages()
        growth()
        if "families" in sys.argv:
            families(Path(scratch))

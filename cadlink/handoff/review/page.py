"""Fill the page's template. Jinja escapes all text; the only markup passed in is our own SVG."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from cadlink.handoff.analysis import Analysis
from cadlink.handoff.drive_summary import drive_in_words
from cadlink.handoff.parts_list import files_of
from cadlink.handoff.review.charts import charts
from cadlink.handoff.review.reasons import reason_charts
from cadlink.handoff.review.scene import scene
from cadlink.handoff.review.viewer import page_script, viewer_script
from cadlink.layout.model.checks import GROUPS
from cadlink.layout.result import Layout
from cadlink.layout.verify.loading import linkage_count
from cadlink.synthesis.design import Design, Solutions
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.stick_figure import stick_figure
from cadlink.version import VERSION

OWN_MARK = b'<meta name="generator" content="cadlink'
_PLOTS = (
    *("Transmission angle", "Angular velocities", "Angular accelerations", "Slider velocity"),
    *("Pin forces", "Hand force", "Driving torque"),
    *("Actuator length", "Actuator force", "Actuator leverage", "Position error as made"),
)


def asked(problem: Problem) -> str:
    task = problem.task
    match task.kind:
        case "motion":
            return (
                "Guide the "
                f"{problem.spec.body.name if problem.spec.body else 'body'} "
                f"through {len(task.poses)} poses."
            )
        case "path":
            how = ", with prescribed timing" if task.crank_turns else ""
            return f"Lead P {'round' if task.closed else 'through'} {len(task.points)} points{how}."
        case "function":
            what = (
                f"y = {task.formula}"
                if task.formula
                else f"{len(task.pairs)} pairs of input and output"
            )
            lock = f", and end {task.over_centre:g}° past dead centre" if task.over_centre else ""
            return f"Generate {what}{lock}."
        case "rates":
            return (
                f"Have the angular velocities {task.omega} rad/s and "
                f"accelerations {task.alpha} rad/s²."
            )
        case "quick-return":
            what = f"Swing {task.swing:g}°" if task.swing else f"Slide {task.stroke:g} mm"
            return f"{what} with a time ratio of {task.time_ratio:g}."
    return f"Check a given {task.mechanism}."


def _figure(value: Any) -> str:
    if value is None or not math.isfinite(value):
        return "none"
    return "0" if abs(value) < 1e-7 else f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"


def review_page(
    solutions: Solutions,
    design: Design | None,
    analysis: Analysis | None,
    layout: Layout | None = None,
    model: Callable[[], dict[str, Any]] | None = None,
) -> bytes:
    """Without a layout, the kinematic half; without a design, why there is none.

    `model` gives the parts' triangles. It is asked last, as they may still be in the making.
    """
    problem = Problem(solutions.spec)
    facts: dict[str, Any] = {"layout": layout, "design": design and design.to_dict()}
    if design and analysis:
        facts |= {
            "summary": analysis.summary,
            "scene": scene(problem, design, layout),
            "charts": charts(analysis.columns, _PLOTS),
            "reasons": reason_charts(problem, design),
        }
    if layout and model:
        facts["viewer"] = Markup(viewer_script())
        drive = layout.fitted.get("drive")
        facts["drive"] = drive and drive_in_words(drive)
        facts["checks"] = sorted(
            layout.checks, key=lambda check: (check.passed, check.position is None, -check.usage)
        )
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"figure": _figure, "degrees": math.degrees}
    others = [*solutions.designs, *solutions.rejected[:6]]
    template = environment.get_template("page.html")
    page = template.render(
        **facts,
        spec=solutions.spec,
        solutions=solutions,
        asked=asked(problem),
        error_unit="°" if problem.angular else " mm",
        candidates=[
            (
                each is design,
                each.to_dict(),
                Markup(stick_figure(each.mechanism, each.crank_turns, each.travel)),
            )
            for each in others
        ],
        files_of=files_of,
        linkages=linkage_count(problem.spec),
        script=Markup(page_script()),
        groups=GROUPS,
        version=VERSION,
        model=model and model(),
    )
    return page.encode()

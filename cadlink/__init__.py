"""cadlink: from the motion wanted to linkage parts that can be ordered."""

import importlib
from typing import TYPE_CHECKING, Any

from cadlink.errors import CadlinkError, NoDesign, OutputError, SpecError
from cadlink.version import VERSION as __version__

if TYPE_CHECKING:
    from cadlink.family import build_family
    from cadlink.handoff.analysis import Analysis
    from cadlink.handoff.revisions import diff
    from cadlink.handoff.single_parts import write_parts
    from cadlink.kinematics.sweep import coupler_curves
    from cadlink.pipeline import analyze, build, report, solve
    from cadlink.product import Product
    from cadlink.spec import Spec, load
    from cadlink.synthesis import Design, Solutions

__all__ = [
    "Analysis",
    "CadlinkError",
    "Design",
    "NoDesign",
    "OutputError",
    "Product",
    "Solutions",
    "Spec",
    "SpecError",
    "__version__",
    "analyze",
    "build",
    "build_family",
    "coupler_curves",
    "diff",
    "load",
    "report",
    "solve",
    "write_parts",
]

# Each name is imported on first use, so that `--help` and shell completion answer at once.
_HOMES = {
    **dict.fromkeys(("Spec", "load"), "spec"),
    **dict.fromkeys(("Design", "Solutions"), "synthesis"),
    **dict.fromkeys(("analyze", "build", "report", "solve"), "pipeline"),
    "Analysis": "handoff.analysis",
    "Product": "product",
    "build_family": "family",
    "coupler_curves": "kinematics.sweep",
    "diff": "handoff.revisions",
    "write_parts": "handoff.single_parts",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"cadlink.{_HOMES[name]}"), name)
    if name in ("kinematics", "parts", "synthesis"):
        return importlib.import_module(f"cadlink.{name}")
    raise AttributeError(f"module 'cadlink' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

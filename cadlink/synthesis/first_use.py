"""While the four-bar's search compiles, a second process compiles the six-bar's.

A four-bar that fails leads to a six-bar, and the wait would otherwise be twice as long. If that
process fails, nothing is lost: the search is then compiled when it is needed.
"""

import atexit
import contextlib
import os
import subprocess
import sys

from cadlink.kinematics.compiled import core_count, needs_compiling

_SCRIPT = "from cadlink.synthesis.multibar.setting import compile_kernel; compile_kernel()"
_running: list[subprocess.Popen[bytes]] = []


def compile_six_bar_beside() -> None:
    from cadlink.synthesis.multibar.kernel import polish

    can_help = core_count() > 1 and polish.stats.cache_path and not getattr(sys, "frozen", False)
    if _running or not can_help or not needs_compiling(polish):
        return
    with contextlib.suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _SCRIPT],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _running.append(process)
        atexit.register(process.terminate)


def wait_for_six_bar() -> None:
    for process in _running:
        process.wait()

"""Compile searches in a second process, for the cache, while this one does other work.

A four-bar that fails leads to a six-bar, and the wait would otherwise be twice as long. If that
process fails, nothing is lost: a search is then compiled when it is needed.
"""

import atexit
import contextlib
import subprocess

from cadlink.kinematics.compiled import core_count, needs_compiling
from cadlink.processes import python_running

_running: list[subprocess.Popen[bytes]] = []


def compile_six_bar_beside() -> None:
    from cadlink.synthesis.multibar.kernel import polish

    if _running or core_count() == 1 or not (polish.stats.cache_path and needs_compiling(polish)):
        return
    with contextlib.suppress(OSError):
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        process = python_running("cadlink.synthesis.multibar.setting", "compile_kernel", **quiet)
        _running.append(process)
        atexit.register(process.terminate)


def wait_for_six_bar() -> None:
    for process in _running:
        process.wait()

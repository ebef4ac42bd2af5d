"""Running Numba kernels: on every core, and with word of their progress while they compile."""

import contextlib
import logging
import os
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.dispatcher import Dispatcher

_log = logging.getLogger("cadlink")
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
FAST = {"contract", "arcp", "reassoc"}  # but infinity and NaN keep their meaning
_REPORTS = 6  # of progress


def inner_kernel(function: Callable[..., Any]) -> Any:
    """For a function that only kernels call, and that makes no array. It compiles sooner."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "_nrt": False, "fastmath": FAST}
    return numba.njit(**options)(function)


def _called(function: Any) -> set[Any]:
    """The function, and those of all the kernels that it calls."""
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    others = (each.py_func for each in named if isinstance(each, Dispatcher))
    return {function}.union(*map(_called, others))


def _digest(function: Any) -> str:
    """Of the files that it is made from, since Numba's cache watches only its own."""
    files = {Path(each.__code__.co_filename) for each in _called(function)}
    files |= {path for file in files for path in file.parent.glob("records.py")}
    with contextlib.suppress(OSError):
        return f"{zlib.crc32(b''.join(path.read_bytes() for path in sorted(files))):x}"
    return ""


def kernel(what: str, **options: Any) -> Callable[[Any], Any]:
    """For a function that Python calls. `what` names it in the messages.

    It is cached on disk, unless there is nowhere to write, as in a read-only container.
    """

    def compiled(function: Any) -> Any:
        function.__qualname__ += _digest(function)
        _PROGRESS.names[function] = what
        try:
            return numba.njit(**_OPTIONS | options, cache=True)(function)
        except (RuntimeError, OSError):
            return numba.njit(**_OPTIONS | options)(function)

    return compiled


def needs_compiling(compiled: Any) -> bool:
    """Whether neither this process nor the cache has a kernel."""
    if getattr(compiled, "signatures", True):
        return False
    folder, name = compiled.stats.cache_path, compiled.py_func.__qualname__
    return not (folder and any(Path(folder).glob(f"*.{name}-*.nbi")))


class _Progress(event.Listener):
    """Numba tells it of each function that it compiles, and of none that it finds in its cache."""

    def __init__(self) -> None:
        self.names: dict[Any, str] = {}
        self.waiting: dict[Any, int] = {}
        self.what, self.total, self.reported = "", 1, 0

    def on_start(self, happening: Any) -> None:
        dispatcher = happening.data["dispatcher"]
        if what := self.names.get(dispatcher.py_func):
            self.waiting = {f: len(f.__code__.co_code) for f in _called(dispatcher.py_func)}
            self.waiting[dispatcher.py_func] += sum(self.waiting.values()) // 3  # it links them all
            self.what, self.total, self.reported = what, sum(self.waiting.values()), 0
            if dispatcher.stats.cache_path is None:
                _log.warning(
                    "compiling %s; there is nowhere to keep it for the next run, so set "
                    "NUMBA_CACHE_DIR to a folder that can be written",
                    what,
                )
            else:
                _log.warning("compiling %s for this machine; this happens once", what)

    def on_end(self, happening: Any) -> None:
        function = happening.data["dispatcher"].py_func
        if self.waiting.pop(function, None) and function not in self.names:
            share = 1 - sum(self.waiting.values()) / self.total
            if int(share * _REPORTS) > self.reported:
                self.reported = int(share * _REPORTS)
                _log.warning("compiling %s: %.0f %%", self.what, 100 * share)


_PROGRESS = _Progress()
event.register("numba:compile", _PROGRESS)


def core_count() -> int:
    return min(numba.config.NUMBA_NUM_THREADS, os.cpu_count() or 1)


def on_all_cores(work: Callable[[slice], None], count: int, shares_per_core: int = 4) -> None:
    """Call `work` on slices that cover range(count).

    Rows are independent and nothing is summed across them, so the result does not depend on the
    number of cores. Threads serve because the kernels release the interpreter's lock.
    """
    cores = core_count()
    if cores == 1 or count < 2:
        work(slice(0, count))
        return
    step = -(-count // (cores * shares_per_core))
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(work, [slice(start, start + step) for start in range(0, count, step)]))

"""Running Numba kernels: on every core, and with a word before the first compilation."""

import logging
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numba

_log = logging.getLogger("cadlink")


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Numba's njit as cadlink uses it, bare or with further options.

    It is cached on disk, unless there is nowhere to write, as in a read-only container.
    """
    if function is None:
        return partial(kernel, **options)
    options = {"nogil": True, "error_model": "numpy"} | options
    try:
        return numba.njit(**{"cache": True} | options)(function)
    except (RuntimeError, OSError):
        return numba.njit(**options | {"cache": False})(function)


def announce(compiled: Any) -> None:
    """Say so if the next call of a kernel has to compile it."""
    if getattr(compiled, "signatures", True):
        return
    if compiled.stats.cache_path is None:
        _log.warning(
            "compiling the search, in under a minute; there is nowhere to keep it for the next "
            "run, so set NUMBA_CACHE_DIR to a folder that can be written"
        )
        return
    source = Path(compiled.py_func.__code__.co_filename)
    cached = Path(compiled.stats.cache_path).glob(f"{source.stem}.{compiled.__name__}-*.nbi")
    if not any(index.stat().st_mtime >= source.stat().st_mtime for index in cached):
        _log.warning("compiling the search for this machine; this happens once, in under a minute")


def on_all_cores(work: Callable[[slice], None], count: int, shares_per_core: int = 4) -> None:
    """Call `work` on slices that cover range(count).

    Rows are independent and nothing is summed across them, so the result does not depend on the
    number of cores. Threads serve because the kernels release the interpreter's lock.
    """
    cores = min(numba.config.NUMBA_NUM_THREADS, os.cpu_count() or 1)
    if cores == 1 or count < 2:
        work(slice(0, count))
        return
    step = -(-count // (cores * shares_per_core))
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(work, [slice(start, start + step) for start in range(0, count, step)]))

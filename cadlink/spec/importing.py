"""Import a large compiled library so that Ctrl-C stays an interrupt."""

import importlib
import sys
from concurrent.futures import ThreadPoolExecutor

from cadlink.errors import raise_if_interrupted


def import_whole(name: str) -> None:
    """Ctrl-C takes effect once the module has loaded.

    Raised within the geometry kernel's start, it crashes the process, or is swallowed and leaves
    a module missing. Python raises it in the main thread only, so another thread imports.
    """
    try:
        if name in sys.modules:
            importlib.import_module(name)
            return
        with ThreadPoolExecutor(1) as thread:
            thread.submit(importlib.import_module, name).result()
    except Exception as error:
        raise_if_interrupted(error)
        raise

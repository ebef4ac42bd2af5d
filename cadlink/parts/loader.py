"""Import CadQuery, with a clear word where the system lacks what it needs."""

import importlib

from cadlink.errors import OutputError, raise_if_interrupted


def need_cadquery() -> None:
    try:
        importlib.import_module("cadquery")
    except Exception as error:
        raise_if_interrupted(error)
        if not isinstance(error, ImportError):
            raise
        raise OutputError(
            f"CadQuery does not load ({error}); on Debian or Ubuntu, "
            "run: apt-get install libgl1 libx11-6 libexpat1"
        ) from None

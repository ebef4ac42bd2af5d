"""Import CadQuery, with a clear word where the system lacks what it needs."""

import importlib

from cadlink.errors import OutputError


def need_cadquery() -> None:
    try:
        importlib.import_module("cadquery")
    except ImportError as error:
        raise OutputError(
            f"CadQuery does not load ({error}); on Debian or Ubuntu, "
            "run: apt-get install libgl1 libx11-6 libexpat1"
        ) from None

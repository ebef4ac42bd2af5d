"""Import CadQuery, with a clear word where the system lacks what it needs."""

from cadlink.errors import OutputError
from cadlink.spec.importing import import_whole


def need_cadquery() -> None:
    try:
        import_whole("cadquery")
    except ImportError as error:
        raise OutputError(
            f"CadQuery does not load ({error}); on Debian or Ubuntu, "
            "run: apt-get install libgl1 libx11-6 libexpat1"
        ) from None

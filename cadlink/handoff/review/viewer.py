"""The scripts that show a linkage in motion: Plotly's viewer, and our own modules."""

import importlib.util
import re
from pathlib import Path

_HERE = Path(__file__).parent
SHARED = tuple(_HERE / name for name in ("plane.js", "player.js", "space.js"))  # with the editor


def viewer_script() -> str:
    """plotly.js, from the plotly package, safe to stand inside a script element."""
    package = importlib.util.find_spec("plotly")
    assert package and package.origin
    source = (
        Path(package.origin).with_name("package_data").joinpath("plotly.min.js").read_text("utf-8")
    )
    return source.replace("</script", "<\\/script").replace("<!--", "\\x3C!--")


def page_script() -> str:
    """The modules as one, since the page is a single file."""
    source = "".join(path.read_text("utf-8") for path in (*SHARED, _HERE / "page.js"))
    return re.sub(r"^import [^;]*;\n|^export ", "", source, flags=re.MULTILINE)

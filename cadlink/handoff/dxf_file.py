"""A DXF document in millimetres, whose bytes depend on its content alone."""

import io
import re

import ezdxf
from ezdxf.document import Drawing
from ezdxf.filemanagement import new


def new_document() -> Drawing:
    return new("R2010", units=4)


def plain(text: str) -> str:
    """Text that no CAD program takes for a code: a word joiner splits %% and \\U+, and ^ is
    escaped.
    """
    return re.sub(r"%(?=%)|\\(?=[UM]\+)", lambda found: found[0] + "\u2060", text).replace(
        "^", "^ "
    )


def to_bytes(document: Drawing) -> bytes:
    before = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        document.ezdxf_metadata()["CREATED_BY_EZDXF"] = "cadlink"
        document.classes.add_required_classes(document.dxfversion)
        document.classes.classes = dict(sorted(document.classes.classes.items()))
        stream = io.StringIO()
        document.write(stream)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
    return stream.getvalue().encode("utf-8")

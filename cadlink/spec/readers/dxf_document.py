"""A DXF file opened, R12 to R2018, and the unit that it declares."""

import codecs
import io
import re
from pathlib import Path
from typing import Any

import ezdxf.recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from cadlink.spec import size_limits
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.files import read_bytes

TOO_MANY = (
    f"has more than {size_limits.MOST_ENTITIES} entities, or twice as "
    "many vertices; export only the layers needed"
)
_SURVEY_FOOT = 1_200_000 / 3937
# By the code in $INSUNITS: the name, and the length in millimetres.
_UNITS = {
    1: ("inches", 25.4),
    2: ("feet", 304.8),
    3: ("miles", 1_609_344.0),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("metres", 1e3),
    7: ("km", 1e6),
    8: ("microinches", 25.4e-6),
    9: ("mils", 0.0254),
    10: ("yards", 914.4),
    11: ("ångströms", 1e-7),
    12: ("nanometres", 1e-6),
    13: ("microns", 1e-3),
    14: ("decimetres", 1e2),
    15: ("decametres", 1e4),
    16: ("hectometres", 1e5),
    17: ("gigametres", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.0856775814914e19),
    21: ("US survey feet", _SURVEY_FOOT),
    22: ("US survey inches", _SURVEY_FOOT / 12),
    23: ("US survey yards", _SURVEY_FOOT * 3),
    24: ("US survey miles", _SURVEY_FOOT * 5280),
}


def _from_text(data: bytes) -> Any:
    if not re.search(rb"\n\s*0\s*\nEOF", data):
        if b"SECTION" not in data:
            raise ReadError("is not a DXF file; check that it was saved as one")
        raise ReadError("is not a whole DXF file, as it stops before its end; copy it again")
    document, audit = ezdxf.recover.read(io.BytesIO(data))
    if audit.has_errors:
        raise ReadError(f"is damaged ({audit.errors[0].message}); mend that in a CAD program")
    # The audit deletes entities that it cannot mend. They must be met, to be refused by name.
    deleted = (
        r"(?i)(?:delet|remov).*\b(?:INSERT|SPLINE|HATCH|MPOLYGON|MESH|\w*LINE|REGION|3DSOLID)\b"
    )
    if any(re.search(deleted, fix.message) for fix in audit.fixes):
        return Drawing.from_tags(ezdxf.recover.safe_tag_loader(io.BytesIO(data)))
    return document


def open_document(path: Path) -> tuple[Any, int]:
    """The document, and the code of its unit; 0 says nothing."""
    data = read_bytes(path, size_limits.LARGEST_CAD_FILE)
    if data.startswith(b"AC10"):
        raise ReadError("is a DWG file; save it as DXF")
    is_binary = data.startswith(b"AutoCAD Binary DXF")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    if not is_binary:
        data = data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n")
        data = data.replace(b"\r", b"" if b"\n" in data else b"\n")
    # Counted in the bytes, since parsing so large a file would take long before it was refused.
    tags = data.replace(b" ", b"")
    entities = len(re.findall(rb"\n0\n[A-Z]", tags))
    if (
        entities > size_limits.MOST_ENTITIES
        or tags.count(b"\n10\n") > 2 * size_limits.MOST_ENTITIES
    ):
        raise ReadError(TOO_MANY)
    document = Drawing.load(binary_tags_loader(data)) if is_binary else _from_text(data)
    # ezdxf makes up a header, in metres, for a file that has none.
    declares_unit = b"$INSUNITS" in data
    return document, int(document.header.get("$INSUNITS", 0)) if declares_unit else 0


def unit_of(code: int) -> tuple[str, float]:
    """Its name, and its length in millimetres."""
    if code not in _UNITS:
        raise ReadError(f'declares the unknown unit {code}; set cad_units = "mm" (or cm, m, in)')
    return _UNITS[code]

"""A DXF document in millimetres, whose bytes depend on its content alone."""

import io
import re

from ezdxf.document import Drawing

_MILLIMETRES, _METRIC = 4, 1
_DATE = 2451545.0  # 1 January 2000, as a Julian day
_GUID = "{00000000-0000-0000-0000-000000000000}"


class _Reproducible(Drawing):
    """ezdxf has an option for this, but it would hold for every document of the process."""

    def update_all(self) -> None:
        """The last step before writing, in which ezdxf stamps the time and a new GUID."""
        super().update_all()
        for name in ("$TDCREATE", "$TDUCREATE", "$TDUPDATE", "$TDUUPDATE"):
            self.header[name] = _DATE
        for name in ("$VERSIONGUID", "$FINGERPRINTGUID"):
            self.header[name] = _GUID
        metadata = self.ezdxf_metadata()
        metadata["CREATED_BY_EZDXF"] = "cadlink"
        metadata["WRITTEN_BY_EZDXF"] = "0.0 @ 2000-01-01T00:00:00.000000+00:00"
        self.classes.classes = dict(sorted(self.classes.classes.items()))


def new_document() -> Drawing:
    document = _Reproducible.new("R2010")
    document.units = _MILLIMETRES
    document.header["$MEASUREMENT"] = _METRIC
    return document


def plain(text: str) -> str:
    """Text that no CAD program takes for a code: a word joiner splits %% and \\U+, and ^ is
    escaped.
    """
    return re.sub(r"%(?=%)|\\(?=[UM]\+)", lambda found: found[0] + "\u2060", text).replace(
        "^", "^ "
    )


def to_bytes(document: Drawing) -> bytes:
    """Of a document from `new_document`."""
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue().encode("utf-8")

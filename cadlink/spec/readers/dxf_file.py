"""Areas, a path or poses from one layer of a DXF file, in the spec's unit."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from cadlink.errors import raise_if_interrupted
from cadlink.spec.readers import dxf_layer
from cadlink.spec.readers.account import Read, counted, extent_in_words, listed, outlines_in_words
from cadlink.spec.readers.areas import enclosed, without_slivers
from cadlink.spec.readers.chains import GAP, is_closed, join
from cadlink.spec.readers.dxf_document import open_document, unit_of
from cadlink.spec.readers.dxf_entities import Kind, Placed, placed_entities
from cadlink.spec.readers.errors import ReadError
from cadlink.spec.readers.unit_words import IN_WORDS
from cadlink.spec.reading import Reading
from cadlink.spec.units import MILLIMETRES

CURVE_POINTS = 72  # taken evenly along a curved path


@dataclass(frozen=True)
class _Layer:
    items: list[Placed]
    left_in_blocks: list[Placed]
    scale: float  # from the file's unit to the spec's
    unit_in_words: str

    def of_kind(self, *kinds: Kind) -> list[Placed]:
        return [item for item in self.items if item.kind in kinds]

    def account(self, content: str, unused: list[Placed]) -> str:
        unused = unused + self.of_kind(Kind.ANNOTATION)
        rest = f"; not used: {dxf_layer.by_type(unused)}" if unused else ""
        return content + self.unit_in_words + rest

    def check_whole(self) -> list[str]:
        """Refuse what could be geometry and is not read. Gives the doubts that remain."""
        for item in self.of_kind(Kind.UNREADABLE):
            raise ReadError(f"the layer {item.layer} holds {item.problem}")
        doubts = []
        if pictures := self.of_kind(Kind.PICTURE):
            doubts.append(f"what {dxf_layer.by_type(pictures)} may show is not read")
        if self.left_in_blocks:
            layers = listed(sorted({item.layer for item in self.left_in_blocks}))
            left = f"its blocks hold {dxf_layer.by_type(self.left_in_blocks)} on {layers}"
            if not self.of_kind(Kind.CURVE, Kind.FILL, Kind.POINT):
                raise ReadError(f"the layer itself is empty, but {left}; name that layer")
            doubts.append(f"{left}, not read; move what counts to the layer named, or to 0")
        return doubts


def _unit(code: int, state: Reading) -> tuple[float, str]:
    """Millimetres for each of the file's units, and words for any but a declared mm."""
    if state.cad_unit:
        return MILLIMETRES[state.cad_unit], f", taken in {IN_WORDS[state.cad_unit]} by cad_units"
    if not code:
        return MILLIMETRES[state.unit], f", taken in {IN_WORDS[state.unit]} as it names no unit"
    name, millimetres = unit_of(code)
    return millimetres, "" if name == state.unit else f", drawn in {name}"


@contextmanager
def _layer(path: Path, name: str, state: Reading) -> Iterator[_Layer]:
    try:
        document, code = open_document(path)
        everything = placed_entities(document)
        millimetres, words = _unit(code, state)
        yield _Layer(
            dxf_layer.on_layer(everything, name),
            dxf_layer.left_in_blocks(everything, name),
            millimetres / MILLIMETRES[state.unit],
            words,
        )
    except ReadError:
        raise
    except Exception as error:  # a damaged file raises whatever the parser happens to
        raise_if_interrupted(error)
        raise ReadError(
            f"is not a readable DXF file ({str(error)[:80]}); if a CAD program opens it, "
            "copy the layer into a new drawing"
        ) from None


def read_area(path: Path, name: str, state: Reading) -> Read[shapely.Geometry]:
    """What the layer's contours enclose and its fills cover."""
    with _layer(path, name, state) as layer:
        doubts = layer.check_whole()
        shapes = dxf_layer.shapes(layer.items)
        if not shapes.curves and not shapes.fills:
            raise ReadError("has no lines, curves or hatches on that layer; draw the outline there")
        area = enclosed(join(shapes.curves)) if shapes.curves else shapely.Polygon()
        if shapes.fills:
            # A hatch within its own contour adds nothing but another set of chords.
            outlined = area.buffer(GAP * shapes.size / 4)
            if fills := [fill for fill in shapes.fills if not outlined.covers(fill)]:
                area = without_slivers(shapely.union_all([area, *fills]), GAP * shapes.size / 4)
                layers = sorted({item.layer for item in layer.of_kind(Kind.CURVE, Kind.FILL)})
                if not name and len(layers) > 1:
                    doubts.append(
                        f"the layers {listed(layers)} all count; name one to take it alone"
                    )
        if area.is_empty:
            raise ReadError("encloses no area; draw a closed outline")
        area = shapely.transform(area, lambda xy: xy * layer.scale)
        account = layer.account(outlines_in_words(area, state.unit), layer.of_kind(Kind.POINT))
        return Read(area, account, doubts + shapes.doubts)


def read_poses(path: Path, name: str, state: Reading) -> Read[np.ndarray]:
    with _layer(path, name, state) as layer:
        markers, others = [], []
        for item in layer.items:
            if name.casefold() in map(str.casefold, item.within) or (item.within and not name):
                continue  # part of a block that is a pose
            if not item.within and (marker := dxf_layer.marker(item)):
                markers.append(marker)
            elif item.kind is Kind.UNREADABLE:
                raise ReadError(f"the layer {item.layer} holds {item.problem}")
            elif item.kind is not Kind.ANNOTATION:
                others.append(item)
        if len({marker.mirrored for marker in markers}) != 1:
            raise ReadError(
                "needs one line or block for each pose, and none mirrored against the others; "
                "redraw them"
            )
        places = np.array([(marker.x, marker.y) for marker in markers]) * layer.scale
        angles = np.unwrap([marker.angle for marker in markers], period=360)
        account = f"{counted(len(markers), 'pose')}, {extent_in_words(places, state.unit)}"
        doubt = f"{dxf_layer.by_type(others)} left out, as a pose is one line or one block"
        return Read(np.c_[places, angles], layer.account(account, []), [doubt] if others else [])


def _evenly_along(chain: np.ndarray) -> np.ndarray:
    # A closed chain's last point repeats its first.
    shares = np.linspace(0, 1, CURVE_POINTS + 1 if is_closed(chain) else CURVE_POINTS)
    line = shapely.LineString(chain)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, shares, normalized=True))


def read_chain(path: Path, name: str, state: Reading, *, as_path: bool) -> Read[np.ndarray]:
    """The layer's one chain. A path takes the layer's points instead, if it has any."""
    with _layer(path, name, state) as layer:
        doubts = layer.check_whole()
        if as_path and layer.of_kind(Kind.POINT):
            rows, unused = dxf_layer.points(layer.of_kind(Kind.POINT)), []
            if left := layer.of_kind(Kind.CURVE, Kind.FILL):
                doubts.append(f"the layer's points are used, and not its {dxf_layer.by_type(left)}")
        else:
            shapes = dxf_layer.shapes(layer.of_kind(Kind.CURVE))
            chains = join(shapes.curves) if shapes.curves else []
            if len(chains) != 1:
                raise ReadError(f"has {len(chains)} separate curves on that layer; draw one")
            rows = _evenly_along(chains[0]) if as_path and shapes.curved else chains[0]
            unused = layer.of_kind(Kind.POINT)
            if left := layer.of_kind(Kind.FILL):
                doubts.append(f"the layer's curve is used, and not its {dxf_layer.by_type(left)}")
        rows = rows * layer.scale
        account = f"{counted(len(rows), 'point')}, {extent_in_words(rows, state.unit)}"
        return Read(rows, layer.account(account, unused), doubts)

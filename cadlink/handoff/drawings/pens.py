"""Line widths and dashes in millimetres, by layer (ISO 128)."""

PENS: dict[str, tuple[float, tuple[float, ...]]] = {
    "FRAME": (0.7, ()),
    "OUTLINE": (0.35, ()),
    "THIN": (0.18, ()),
    "HIDDEN": (0.18, (2, 0.7)),
    "CENTRE": (0.18, (5, 0.7, 0.5, 0.7)),
    "PHANTOM": (0.18, (6, 0.7, 0.4, 0.7, 0.4, 0.7)),
    "BEND": (0.25, (4, 1, 1, 1)),
}
HATCH_PITCH = 2.0

"""Specs as dicts, and changes to them."""

import copy

import numpy as np

import cadlink
from cadlink.spec.variants import with_changes


def template(name, **changes):
    """`limits__clearance=2` sets limits.clearance; None removes a key."""
    tables = with_changes(
        cadlink.load(name).to_dict(), {k.replace("__", "."): v for k, v in changes.items()}
    )
    return {key: value for key, value in tables.items() if value is not None}


def plain_door(**changes):
    """The bus door without its spring and loads."""
    return template(
        "bus-door", **{"spring": None, "loads": None, "limits__hand_force": None} | changes
    )


def solved(tables):
    return cadlink.solve(cadlink.Spec(**tables)).to_dict()


def built(tables):
    return cadlink.build(cadlink.Spec(**tables))


def transformed(tables, scale=1.0, turn=0.0, shift=0j, mirror=False):
    """A motion or path spec, mirrored in the y axis, scaled, turned in degrees and shifted."""
    tables, sign = copy.deepcopy(tables), -1 if mirror else 1

    def move(row):
        z = complex(sign * row[0], row[1]) * scale * np.exp(1j * np.radians(turn)) + shift
        return [z.real, z.imag, *(sign * angle + turn for angle in row[2:])]

    def visit(table):
        for key, value in table.items():
            if key in ("poses", "points", "outline", "face", "along", "within"):
                table[key] = [move(row) for row in value]
            elif key == "at":
                table[key] = move(value)
            elif key in ("clearance", "link_length") and value:
                table[key] = (np.array(value) * scale).tolist()
            elif key == "crank_turns":
                table[key] = [sign * angle for angle in value]
            for item in value if key == "obstacles" else [value] if isinstance(value, dict) else ():
                visit(item)

    visit(tables)
    return tables


def check(product, name):
    (found,) = [row for row in product.checks if row.name == name]
    return found

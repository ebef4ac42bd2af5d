"""Headings in other words than ours, and what a workbook keeps out of sight."""

import numpy as np
import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import cadlink
from cadlink.spec.variants import read_variant_table

POINTS = [[10, 20], [35.5, 60], [80, 95.25], [120, 70]]
RIGHT = {
    "poses": [[10, 20, 0], [35.5, 60, 15], [80, 95.25, 40]],
    "points": POINTS,
    "pairs": [[30, 50], [60, 72.5], [90, 110]],
}
KINDS = {"poses": "motion", "points": "path", "pairs": "function"}


def load(path, key="points"):
    spec = cadlink.Spec(task={"kind": KINDS[key], key: str(path)})
    return np.array(getattr(spec.task, key)), " ".join(spec.warnings)


def table(folder, key, header, form="", footer=""):
    """`form` places a row's values, and `n` its number."""
    rows = [
        form.format(*row, n=n) if form else ",".join(map(str, row))
        for n, row in enumerate(RIGHT[key], 1)
    ]
    (folder / "t.csv").write_text("\n".join([header, *rows, footer]), "utf-8")
    return folder / "t.csv"


@pytest.mark.parametrize(
    ("key", "header", "form"),
    [
        ("poses", "a,b,c", ""),
        ("poses", "p,q,r", ""),
        ("poses", "u,v,phi", ""),
        ("poses", "x,y,c", ""),
        ("poses", "Column1,Column2,Column3", ""),
        ("poses", "Winkel,u,v", "{2},{0},{1}"),
        ("poses", "Abscisse,Ordonnée,Inclinaison", ""),
        ("poses", "x_D,y_D,delta", ""),
        ("poses", "x,y,Öffnung", ""),
        ("points", "V1,V2", ""),
        ("points", "D x,D y", ""),
        ("points", "Dy,Dx", "{1},{0}"),
        ("points", "Northing,Easting", "{1},{0}"),
        ("points", "Höhe,Breite", "{1},{0}"),
        ("points", "No,a,b", "{n},{0},{1}"),
        ("points", "name,u,v,w", "P{n},{0},{1},0"),
        ("points", "Door path,May", ""),
        ("pairs", "angle,angle", ""),
        ("pairs", "alpha,beta", ""),
    ],
)
def test_other_headings_are_read_with_a_note(tmp_path, key, header, form):
    rows, notes = load(table(tmp_path, key, header, form), key)
    assert rows.tolist() == RIGHT[key]
    assert "takes '" in notes


def test_other_headings_keep_their_units(tmp_path):
    rows, _ = load(table(tmp_path, "points", "u [in],v [cm]"))
    assert rows[0] == pytest.approx([254, 200])


@pytest.mark.parametrize(
    ("key", "header", "form"),
    [
        ("poses", "x,y,time", ""),
        ("poses", "x,y,Temperatur", ""),
        ("poses", "x,y,s", ""),
        ("poses", "k,x,y", "{n},{0},{1}"),
        ("poses", "Zeit,u,v", ""),
        ("poses", "Pose,u,v", "{n},{0},{1}"),
        ("points", "r,theta", ""),
        ("points", "t,x", ""),
        ("points", "vx,vy", ""),
        ("points", "Ax,Bx", ""),
        ("points", "height,y", ""),
        ("points", "a,b,c", "{0},{1},7"),
        ("points", "Nr,Weg", "{n},{0}"),
        ("pairs", "input,torque", ""),
        ("pairs", "time,angle", ""),
    ],
)
def test_another_quantity_never_stands_in(tmp_path, key, header, form):
    with pytest.raises(cadlink.SpecError, match="line 1: no column is named"):
        load(table(tmp_path, key, header, form), key)


@pytest.mark.parametrize(
    ("key", "header", "form"),
    [
        ("pairs", "Input,Output\nangle,angle", ""),
        ("pairs", "Input,Output\nangle [deg],angle [deg]", ""),
        ("pairs", "Sortie,Entrée", "{1},{0}"),
        ("pairs", "Entrada,Salida", ""),
        ("pairs", "Angle de sortie,Angle d'entrée", "{1},{0}"),
        ("pairs", "x,f(x)", ""),
        ("poses", "x,y,angle\nposition,position,rotation", ""),
    ],
)
def test_known_headings_need_no_note(tmp_path, key, header, form):
    rows, notes = load(table(tmp_path, key, header, form), key)
    assert (rows.tolist(), notes) == (RIGHT[key], "")


@pytest.mark.parametrize(
    "header",
    [
        "x [furlong],y,angle",
        "x furlong,y,angle",
        "x in furlongs,y,angle",
        "x milimeter,y,angle",
        "x_mn,y,angle",
        "x,y,angle turns",
        "x,y,angle degres",
        "u yd,v yd,angle",
        "u [foo],v,angle",
        "x,y,angle\nfoo,foo,deg",
    ],
)
def test_what_could_be_a_unit_is_refused(tmp_path, header):
    with pytest.raises(cadlink.SpecError, match="unit"):
        load(table(tmp_path, "poses", header), "poses")


def test_a_mean_is_skipped_by_its_name_or_reported(tmp_path):
    def with_last(label):
        return load(table(tmp_path, "points", "p,x,y", "P{n},{0},{1}", f"{label},61.375,61.3125"))

    assert with_last("Moyenne")[0].tolist() == POINTS
    assert "line 6 is the mean of the others" in with_last("Keskiarvo")[1]


def test_a_header_of_column_numbers_is_reported(tmp_path):
    assert "line 1 counts the columns" in load(table(tmp_path, "points", "0,1"))[1]


def sheet_of(rows):
    sheet = openpyxl.Workbook().active
    for row in rows:
        sheet.append(row)
    return sheet


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda s: setattr(s.row_dimensions[3], "hidden", True), "cells in line 3 are hidden"),
        (lambda s: setattr(s.column_dimensions["B"], "hidden", True), "line 5 are hidden"),
        (lambda s: setattr(s["A4"], "font", Font(strike=True)), "line 4 are struck through"),
        (lambda s: setattr(s["A1"], "comment", Comment("in inches", "")), "mentions inches"),
        (lambda s: s.append(["=SUM(A2:A5)", "=SUM(B2:B5)"]), "line 6"),
        (lambda s: setattr(s.column_dimensions["C"], "hidden", True), ""),
    ],
    ids=["row", "column", "struck", "comment", "sums", "unused"],
)
def test_what_a_workbook_keeps_out_of_sight(tmp_path, change, note):
    change(sheet := sheet_of([["x", "y", "time"], *([*point, 7] for point in POINTS)]))
    sheet.parent.save(tmp_path / "a.xlsx")
    rows, notes = load(tmp_path / "a.xlsx")
    assert rows.tolist() == POINTS
    assert note in notes if note else not notes


def test_a_hidden_column_of_a_turned_table(tmp_path):
    sheet = sheet_of(zip(["x", "y"], *POINTS))
    sheet.column_dimensions["C"].hidden = True
    sheet.parent.save(tmp_path / "a.xlsx")
    assert "cells in column C are hidden" in load(tmp_path / "a.xlsx")[1]


def test_a_hidden_variant(tmp_path):
    sheet = sheet_of([["name", "body.mass"], ["light", 2], ["heavy", 9]])
    sheet.row_dimensions[3].hidden = True
    sheet.parent.save(tmp_path / "a.xlsx")
    assert "line 3 are hidden" in read_variant_table(tmp_path / "a.xlsx").account

"""Workbooks as XlsxWriter and spreadsheets save them, and the ones that `rpmlib calc` writes."""

import csv
import datetime
import json
import zipfile

import openpyxl
import pytest
import xlsxwriter

import rpmlib
from rpmlib.tools.tables.workbook import read_workbook

FLAGS = {"solvent": "water", "diameter": "0.4 nm"}


def results(path, **options):
    summary = rpmlib.calc_table(path, path.with_name("out.xlsx"), **FLAGS | options)
    header, *rows = openpyxl.load_workbook(path.with_name("out.xlsx")).active.rows
    names = [cell.value for cell in header]
    return [dict(zip(names, row, strict=True)) for row in rows], "\n".join(summary.notices)


def as_a_spreadsheet_saves(path, *changes):
    """With no request to recalculate, so that the stored values are real."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            for old, new in [(b' fullCalcOnLoad="1"', b""), *changes]:
                content = content.replace(old, new)
            archive.writestr(name, content)


def test_a_stand_in_zero_is_not_taken_for_a_result(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["bath", "T (°C)", "conc (M)"])
        for row, kelvin in enumerate([273.15, 298.15, 273.15, 273.15], 1):
            sheet.write_row(row, 0, [kelvin, None, 0.01])
        sheet.write_formula("B2", "=A2-273.15")
        sheet.write_formula("B3", "=A3-273.15", None, 25)
        sheet.write_array_formula("B4:B5", "{=A4:A5-273.15}")
    rows, _ = results(path)
    refused = ["has never been evaluated" in row["status"].value for row in rows]
    assert refused == [True, False, True, True]
    as_a_spreadsheet_saves(path)
    rows, _ = results(path)
    assert rows[0]["permittivity"].value == pytest.approx(87.9, rel=3e-3)  # CRC, water at 0 °C


def test_a_formula_that_gives_empty_text_is_an_empty_cell(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["conc (M)", "T (°C)"])
        sheet.write("A2", 0.01)
        for cell in ("B2", "A3", "B3"):
            sheet.write_formula(cell, '=IF(1,"",5)', None, "nothing")
    as_a_spreadsheet_saves(path, (b"<v>nothing</v>", b"<v></v>"))
    (row,), _ = results(path, temperature="25 degC")
    assert "T (°C) is blank, so the flag is used" in row["notes"].value


def test_what_is_hidden(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as book:
        shown, hidden = book.add_worksheet("shown"), book.add_worksheet("old")
        for sheet, celsius in ((shown, 25), (hidden, 50)):
            for row, cells in enumerate([["conc (M)", "T (°C)"], [0.01, celsius], [0.02, 25]]):
                sheet.write_row(row, 0, cells)
        hidden.hide()
        shown.set_row(2, options={"hidden": True})
    rows, said = results(path)
    assert [row["T (°C)"].value for row in rows] == [25, 25]
    assert "and not 'old'" in said and "hidden or filtered out are read like the others: 3" in said
    assert results(path, sheet="old")[0][0]["T (°C)"].value == 50


def test_a_workbooks_own_types_are_kept_and_a_percentage_is_as_shown(tmp_path):
    day = datetime.datetime(2024, 3, 1)
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["conc (M)", "id", "checked", "day", "dioxane wt%"])
        sheet.write_row(1, 0, [0.001, "12", True])
        sheet.write("D2", day, book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write("E2", 0.8, book.add_format({"num_format": "0%"}))
    (row,), _ = results(path, temperature="25 degC")
    assert [cell.value for cell in row.values()][:5] == [0.001, "12", True, day, 0.8]
    assert (row["day"].number_format, row["dioxane wt%"].number_format) == ("dd.mm.yyyy", "0%")
    assert row["permittivity"].value == pytest.approx(11.9, rel=0.03)  # Fuoss and Kraus (1933)


def test_a_text_files_numbers_and_dates_become_a_workbooks(tmp_path):
    text = "conc (M);a;b;c1;day;e;f\n0,01;007;12E3;1,10;2024-03-01;01/02/2024;12345678901234567"
    (path := tmp_path / "in.csv").write_text(text)
    (row,), _ = results(path, temperature="25 degC")
    day = datetime.datetime(2024, 3, 1)
    kept = [0.01, "007", "12E3", 1.1, day, "01/02/2024", "12345678901234567"]
    assert [cell.value for cell in row.values()][:7] == kept
    assert row["c1"].number_format == "0.00"


LABELS = ["a\r\nb", "bell\a", "end\uffff", "_x000D_", "_x005F_x0041_", "_x0041\r", "x005F_"]


@pytest.mark.parametrize("inline", [False, True])
def test_escaped_characters_are_decoded(inline, tmp_path):
    """XlsxWriter escapes them as Excel does."""
    with xlsxwriter.Workbook(path := tmp_path / "in.xlsx", {"constant_memory": inline}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["conc\r\n(M)", "T\r\n(°C)", "label"])
        for row, label in enumerate([*LABELS[:4], "x005F_", "wide"], 1):
            sheet.write_row(row, 0, [0.01, 25, label])
    as_a_spreadsheet_saves(path, (b"wide", b"_xD83D__xDE00_"))
    rpmlib.calc_table(path, tmp_path / "out.json", **FLAGS)
    rows = json.loads((tmp_path / "out.json").read_text())
    assert [row["label"] for row in rows] == [*LABELS[:4], "x005F_", "😀"]
    assert all(row["molarity_mol_per_l"] == 0.01 for row in rows)


def test_any_label_makes_a_workbook_that_opens_and_keeps_it(tmp_path):
    with (path := tmp_path / "in.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["conc (M)", "label\ufffe"], *([0.01, x] for x in LABELS)])
    assert len(results(path, temperature="25 degC")[0]) == len(LABELS)
    (sheet,) = read_workbook((tmp_path / "out.xlsx").read_bytes(), 100).values()
    assert [cells[1] for cells in sheet.rows.values()] == ["label\ufffe", *LABELS]


def test_a_text_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    (path := tmp_path / "in.csv").write_text("conc (M),label\n0.01," + "x" * 32_768)
    with pytest.raises(ValueError, match="longer than the 32,767 characters"):
        results(path, temperature="25 degC")


def test_a_label_that_a_number_would_change_stays_text(tmp_path):
    names = ["-007", "+007", "−007", "+49", "-0", "-12E3", "-" + "1" * 17, "1,4", "10.100.200.250"]
    names += ["20240101.123456789012", "1e-400", "１２"]
    with (path := tmp_path / "in.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["conc (M)", "id"], *([0.01, x] for x in [*names, -7, -0.5])])
    rows, _ = results(path, temperature="25 degC")
    assert [row["id"].value for row in rows] == [*names, -7, -0.5]

"""`--for spreadsheet`, through LibreOffice Calc."""

from xml.etree import ElementTree

import numpy as np
import pytest

from support.models import known
from support.receiving import export_for, needs_command, output_of
from support.running import status

pytestmark = needs_command("soffice", "libreoffice-calc-nogui")

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
VALUE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value"

# The separator, the quote, UTF-8, the first line, the columns' types and the language.
ENGLISH = "CSV:44,34,76,1,,1033"
FRENCH = "CSV:59,34,76,1,,1036"


def columns_of(path, settings):
    """Each column by its heading. A cell that Calc did not take for a number is an error."""
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    conversion = [f"--infilter={settings}", "--convert-to", "fods", path.name]
    output_of("soffice", profile, "--headless", *conversion, folder=path.parent)
    heading, *rows = ElementTree.parse(path.with_suffix(".fods")).iter(f"{TABLE}table-row")
    names = ["".join(cell.itertext()).strip() for cell in heading]
    table = np.array([list(numbers_of(row)) for row in rows])
    return dict(zip(names, table.T, strict=True))


def numbers_of(row):
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        yield from [float(cell.get(VALUE))] * repeats


def check_displacements(columns):
    points = np.column_stack([columns[axis] for axis in "xyz"])
    assert len(points) == 3 * 21
    expected = known(points, 1, 0)[:, 0] * (1 + columns["time"])
    assert columns["DX"] == pytest.approx(expected, rel=1e-13)


def test_every_value_arrives_as_a_number(part_files, tmp_path):
    export_for("spreadsheet", part_files["linear"], tmp_path / "bar.csv")
    check_displacements(columns_of(tmp_path / "bar_DEPL.csv", ENGLISH))


def test_semicolons_suit_french_settings(part_files, tmp_path):
    flags = ["--for", "spreadsheet", "--csv-semicolons"]
    assert status("export", part_files["linear"], "-o", tmp_path / "bar.csv", *flags) == 0
    check_displacements(columns_of(tmp_path / "bar_DEPL.csv", FRENCH))

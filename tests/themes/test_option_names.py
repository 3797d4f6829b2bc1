import re
from pathlib import Path

import polib
import pytest

from themes.wording.option_names import with_field_names, without_advice

CATALOGUES = Path(__file__).parents[2] / "locale/es/LC_MESSAGES"


@pytest.mark.parametrize(
    ("text", "on_the_desk"),
    [
        ("Give --epsg 4326.", "Give “CRS (EPSG code)”: 4326."),
        ("Use --map X=COLUMN --map Y=COLUMN.", "Use “Column of X”, “Column of Y”."),
        ("If it is not, give --map POT=.", "If it is not, give “Column of POT”: no column."),
        ("Give --unit COORZ=ft.", "Give “Unit of COORZ”: ft."),
        ("--date-order mdy changes that.", "“Dates”: month first changes that."),
        ("Give --campaign IDTR.", "Give “Campaign number (IDTR)”."),
        ("a--b.csv and --c.csv: 3 -- 4", "a--b.csv and --c.csv: 3 -- 4"),
    ],
)
def test_the_desk_names_fields(text, on_the_desk):
    assert with_field_names(text) == on_the_desk


def test_a_visitor_reads_what_was_done_without_the_advice():
    assert without_advice("Read as WGS 84. --epsg gives another.") == "Read as WGS 84."
    assert without_advice("Read in dm; --unit X=m settles it.") == "Read in dm."
    assert without_advice("Its own was used. That of --at is 300 m away.").endswith("300 m away.")


def test_no_message_in_either_language_keeps_an_option():
    entries = [each for path in CATALOGUES.glob("*.po") for each in polib.pofile(str(path))]
    texts = (text for each in entries for text in (each.msgid, each.msgstr))
    assert [each for each in map(with_field_names, texts) if re.search("--[a-z]", each)] == []

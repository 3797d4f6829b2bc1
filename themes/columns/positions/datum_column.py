"""A column such as Datum, which names each row's CRS in words."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from formats.text.headings import heading_key
from formats.text.numbers import as_text
from geodesy.stated import StatedCrs, crs_in_prose
from themes.columns.positions.axes import USUAL_CODE

DATUM_HEADINGS = (
    "datum",
    "crs",
    "src",
    "srs",
    "sistema_de_referencia",
    "sistema_referencia",
    "sistema_de_coordenadas",
    "coordinate_system",
    "horizontal_datum",
    "geodetic_datum",
)
MAX_SPELLINGS = 200


def statements(heading: str, cells: pa.Array) -> dict[str, StatedCrs]:
    """By spelling, in the order of the rows. Cells that name no CRS are left out."""
    spellings = as_text(cells).drop_null().unique()[:MAX_SPELLINGS].to_pylist()
    if heading_key(heading) in ("datum", "src"):  # may as well hold a year, a level or a source
        spellings = [
            each for each in spellings if not each.isdigit() or re.fullmatch(USUAL_CODE, each)
        ]
    found = {text: crs_in_prose(f"EPSG:{text}" if text.isdigit() else text) for text in spellings}
    return {text: stated for text, stated in found.items() if stated}


def rows_unlike(heading: str, cells: pa.Array, first: StatedCrs) -> NDArray[np.bool_]:
    others = [text for text, said in statements(heading, cells).items() if said.differs_from(first)]
    return np.asarray(pc.is_in(as_text(cells), pa.array(others, pa.string())))

"""The site files of the manual."""

import json
import re
from pathlib import Path

from shapely.geometry import box, mapping

MANUAL = Path(__file__).parents[3] / "docs/site.md"
PORTUGAL, SHEETS_AND_AREAS = re.findall(r"```toml\n(.*?)```", MANUAL.read_text(), re.DOTALL)
BRANDED = PORTUGAL.partition("[territory]")[0]
# EPSG:3763 has its origin at 39°40′05.73″ N, 8°07′59.19″ W.
ORIGIN_LON, ORIGIN_LAT = -(8 + 7 / 60 + 59.19 / 3600), 39 + 40 / 60 + 5.73 / 3600
PORTO_AND_FARO = [(-40_000, 165_000), (18_000, -294_000)]


def stations(points, heading="X,Y"):
    return f"{heading},A1\n" + "".join(f"{x},{y},-12.5\n" for x, y in points)


def site_file(folder, text):
    """Beside the files of the manual's sheets and areas."""
    north, south = (-9, 40, -7, 42), (-9, 37, -7, 40)
    layers = {
        "folhas": [
            (north, {"FOLHA": "9-C", "NOME": "Porto"}),
            (south, {"FOLHA": 53, "NOME": "Faro"}),
        ],
        "distritos": [(south, {"DI": "07", "DISTRITO": "Évora"})],
    }
    for name, places in layers.items():
        features = [{"geometry": mapping(box(*b)), "properties": about} for b, about in places]
        (folder / f"{name}.geojson").write_text(json.dumps({"features": features}))
    (path := folder / "site.toml").write_text(text)
    return path

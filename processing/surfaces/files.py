"""A surface as a file that says what it holds, how it was made and whom to credit."""

import json
from pathlib import Path

from downloads.citation import Citation, credits_of
from formats.grids import Band, writers
from processing.surfaces.surface import Surface


def write_geotiff(path: Path, surface: Surface, origin: str = "") -> None:
    """Cloud-optimised. `origin` is for the citation, as in `citation_of`."""
    about, grid = _about(surface, surface.citation(origin, "tif")), surface.grid
    description = " ".join([f"{about['title']}.", surface.method, *surface.warnings])
    tags = about | {"TIFFTAG_IMAGEDESCRIPTION": description, "TIFFTAG_COPYRIGHT": about["credits"]}
    band = Band(grid.values, surface.field.name, surface.field.unit)
    writers.write_bands(path, [band], grid.lattice, grid.crs, tags=tags, cloud_optimised=True)


def write_netcdf(path: Path, surface: Surface, origin: str = "") -> None:
    field = surface.field
    described = {"long_name": str(field.label), "units": field.unit}
    about = _about(surface, surface.citation(origin, "nc"))
    writers.write_netcdf(path, surface.grid, field.name, described, about)


def _about(surface: Surface, citation: Citation) -> dict[str, str]:
    field, selection = surface.field, surface.selection
    about = {
        "title": f"{selection.theme.title}: {field.label} ({field.unit})",
        "method": surface.method,
        "warnings": "\n".join(surface.warnings),
        "credits": "\n".join(credits_of(selection)),
        "references": " ".join(citation.lines()),
        "SIGEOF_CITATION": json.dumps(citation.to_json()),
    }
    return {name: text for name, text in about.items() if text}

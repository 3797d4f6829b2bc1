"""The manual's page of themes and fields, written from the registry."""

from collections.abc import Iterator

from themes.fields import Field
from themes.registry import all_themes
from themes.theme import COMMON_FORMATS, Theme

INTRODUCTION = """\
# Themes and fields

Written by `scripts/write-theme-docs` from the themes' declarations.

Fields keep SIGEOF's names. `ID` is the portal's own, and `SOURCE_ID` the file's. A missing value
is an empty cell, `null`, or -999999 in a Shapefile. *Table* and *Shapefile* give a field's place
in those downloads; a field in neither is still in a record's JSON and in the filter. Ingest also
takes the *other headings*, those in italics with a warning."""


def themes_page() -> str:
    themes = all_themes().values()
    overview = _table(
        ["Theme", "Holds", "Limit", "Table EPSG", "Further downloads"],
        [
            [
                f"[`{each.slug}`](#{each.slug})",
                each.title.en,
                f"{each.limit:,}" if each.limit else "none",
                _crs_rule(each),
                ", ".join(name for name in each.formats if name not in COMMON_FORMATS),
            ]
            for each in themes
        ],
    )
    sections = (text for each in themes for text in _section(each))
    return "\n\n".join([INTRODUCTION, overview, *sections]) + "\n"


def _crs_rule(theme: Theme) -> str:
    tables = (f"{region.title()} {epsg}" for region, epsg in theme.crs.by_region.items())
    shapes = (f"{r.title()} Shapefile {epsg}" for r, epsg in theme.crs.shapefile_by_region.items())
    return "; ".join([str(theme.crs.epsg), *tables, *shapes])


def _section(theme: Theme) -> Iterator[str]:
    yield f"## {theme.slug}"
    rows = [
        [
            f"`{each.name}`",
            each.label.en + (" (read at ingest only)" if each in theme.inputs else ""),
            each.unit,
            "{:,.10g} to {:,.10g}".format(*each.valid) if each.valid else "",
            *(
                str(place.index(each) + 1) if each in place else ""
                for place in (theme.table, theme.shapefile)
            ),
            _headings(each),
        ]
        for each in (*theme.fields.values(), *theme.inputs)
    ]
    yield _table(
        ["Field", "Meaning", "Unit", "Valid", "Table", "Shapefile", "Other headings"], rows
    )


def _headings(field: Field) -> str:
    return ", ".join([*field.aliases.split(), *(f"*{e}*" for e in field.loose_aliases.split())])


def _table(headings: list[str], rows: list[list[str]]) -> str:
    lines = (f"| {' | '.join(row)} |" for row in (headings, *rows))
    return "\n".join([next(lines), "|---" * len(headings) + "|", *lines])

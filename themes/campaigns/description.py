"""The fields that a curator can give a campaign: how each is read, and its headings."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.text.headings import heading_key
from themes.campaigns import values
from themes.doi import normalise_doi


class Described(NamedTuple):
    read: Callable[[Any], Any]
    headings: str  # besides its own name, which comes first; the likeliest first


def _name(given: Any) -> str:
    if not (name := values.line(given)):
        raise ValueError(_("A campaign needs a name."))
    return name


FIELDS = {
    "name": Described(_name, "nombre trabajo campana campaign_name survey_name vuelo malla"),
    "title": Described(lambda given: values.line(given) or None, "titulo report_title"),
    "year": Described(values.year, "ano anio"),
    "abstract": Described(values.text, "resumen description descripcion summary"),
    "creators": Described(values.creators, "creator authors author autores autor creadores"),
    "keywords": Described(values.keywords, "keyword palabras_clave"),
    "start_date": Described(values.date, "start fecha_inicio fecha_de_inicio inicio"),
    "end_date": Described(values.date, "end fecha_fin fecha_de_fin fecha_final fin"),
    "lineage": Described(values.text, "linaje provenance procedencia"),
    "links": Described(values.links, "link related_links enlaces enlace url"),
    "client": Described(values.line, "cliente"),
    "contractor": Described(values.line, "contratista"),
    "licence": Described(values.line, "license licencia"),
    "contact": Described(values.line, "contacto email correo"),
    "doi": Described(lambda given: normalise_doi(values.text(given)), ""),
    "language": Described(values.language, "idioma"),
    "conformity": Described(values.conformity, "conformidad inspire_conformity"),
    # The format specification, 6.3.2 and 6.4.1.1
    "flight_height_m": Described(
        values.metres, "flight_height altura altura_m altura_de_vuelo height height_m"
    ),
    "line_spacing_m": Described(values.metres, "line_spacing separacion separacion_m spacing"),
    "igrf": Described(values.line, "irgf correcciones corrections"),
    # Its annex
    "particularities": Described(values.text, "particularidades tipo_particularidad"),
    # Its 6.1.2
    "project": Described(values.line, "proyect proyecto"),
    "positioning": Described(values.line, "positioning_method posicionamiento"),
    "data_types": Described(values.line, "tipos_de_datos tipo_de_datos"),
    "provider": Described(values.line, "m_provider_name provider_name proveedor"),
    "provider_address": Described(values.line, "m_provider_address direccion_del_proveedor"),
}
_BY_HEADING = {
    heading_key(heading): name
    for name, each in FIELDS.items()
    for heading in (name, *each.headings.split())
}


def field_of_heading(heading: str) -> str | None:
    return _BY_HEADING.get(heading_key(heading))


def read_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """Checked values by field, fit for JSON. An empty one empties its field. Raises FormatError."""
    found: dict[str, Any] = {}
    problems = []
    for heading, value in given.items():
        if not (name := field_of_heading(heading)):
            remedy = _("The fields are {fields}.").format(fields=", ".join(FIELDS))
            problems.append(Problem(_("There is no such field."), remedy, field=heading))
            continue
        try:
            read = FIELDS[name].read(value)
            if found.setdefault(name, read) != read:
                raise ValueError(_("Another value is given for {field}.").format(field=name))
        except ValueError as error:
            problems.append(Problem(str(error), field=heading, value=_printable(value)))
    if problems:
        raise FormatError(*problems)
    require_order(found.get("start_date", ""), found.get("end_date", ""))
    return found


def _printable(value: Any) -> str:
    shown = str(value)[:80]
    return shown if shown.isprintable() else ascii(shown)


def fields_of_row(row: Mapping[str, str]) -> dict[str, Any]:
    """What a row of the table of campaigns says. Other headings and empty cells say nothing."""
    said = {heading: cell for heading, cell in row.items() if cell and str(cell).strip()}
    return read_fields({heading: said[heading] for heading in filter(field_of_heading, said)})


def require_order(start: str, end: str) -> None:
    if end and start[: len(end)] > end:
        raise FormatError(
            Problem(_("The work ends before it starts."), field="end_date", value=end)
        )

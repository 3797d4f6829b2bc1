"""Transient (time-domain) electromagnetic soundings."""

from django.utils.translation import gettext_noop

from formats.errors import FormatError
from formats.soundings import tem_fast, temix, usf
from formats.source import Source
from geodesy import Region
from themes.common_fields import NOMBRE
from themes.fields import Label
from themes.in_section import InSection
from themes.interpretation import RESISTIVITY, Interpretation
from themes.items import Attachment, Delivery, Reading
from themes.methods.tem import interpretation
from themes.methods.tem.fields import TABLE
from themes.methods.tem.files import write
from themes.methods.tem.from_tem_fast import read_tem_fast
from themes.methods.tem.from_temix import read_temix
from themes.methods.tem.from_usf import read_usf
from themes.methods.tem.plots import drawn_readings, plots
from themes.native import Native
from themes.record_model import SiteRecord, record_model
from themes.shared.as_stored import for_tools
from themes.shared.soundings import COORZ, NFICHERO, unique_file_names
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme


def recognises(source: Source) -> bool:
    if usf.recognises(source):
        return usf.holds_tem(source)
    return tem_fast.recognises(source) or temix.recognises(source)


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    for source in delivery.sources:
        try:
            if usf.recognises(source):
                read_usf(source, delivery, reading)
            elif tem_fast.recognises(source):
                read_tem_fast(source, delivery, reading)
            else:
                read_temix(source, delivery, reading)
        except FormatError as error:
            reading.problems += error.problems
    for item in reading.items:
        item.files.append(Attachment("data", item.source))
    return reading


THEME = Theme(
    slug="tem",
    title=Label("Transient EM soundings", "Sondeos electromagnéticos en dominio de tiempo"),
    rank=60,
    model=record_model("TemSounding", TABLE, SiteRecord),
    limit=10_000,
    crs=CrsRule(25830, {Region.CANARIAS: 23030}),
    symbol=Symbol("square", "#d55e00"),
    table=TABLE,
    shapefile=TABLE,
    formats=NATIVE_FORMATS,
    native=Native(
        name=NOMBRE,
        titles={
            "readings": gettext_noop("Readings"),
            "decay": gettext_noop("Transient decay"),
            "sweeps": gettext_noop("Sweeps"),
            "data": gettext_noop("Data"),
        },
        file_stem=NFICHERO,
        suffixes=(".tem", ".usf"),
        recognises=recognises,
        read=read,
        write=write,
        plots=plots,
        readings=drawn_readings,
        for_tools=for_tools,
        assign=unique_file_names(8),
    ),
    interpretation=Interpretation(
        tool="tem-inversion",
        compute=interpretation.compute,
        batch=50,
        readings=interpretation.readings_of,
        plots=interpretation.model_plots,
        trial=interpretation.trial,
    ),
    in_section=InSection(height=COORZ, quantity=RESISTIVITY),
)

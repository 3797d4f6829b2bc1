"""Reading a delivery of soundings without a database, and what is written and drawn from it."""

import json
from types import SimpleNamespace

from formats.measurements import Measurements
from tests.formats.sounding_files import mutations, saved
from themes.items import Delivery
from themes.records.presentation import plots_of
from themes.registry import all_themes


def read(slug, folder, files, **options):
    native = all_themes()[slug].native
    sources = [saved(folder, name, content) for name, content in files.items()]
    return native.read(Delivery(list(filter(native.recognises, sources)), **options))


def only_item(slug, folder, files, **options):
    reading = read(slug, folder, files, **options)
    assert reading.problems == []
    (item,) = reading.items
    return item


def column(item, table, name):
    return item.measurements.numbers(table, name).tolist()


def native_files(record):
    written = record.dataset.theme.native.write(record, None)
    return {each.name: each for each in written}


def plots(slug, record):
    """With the models that came in its files."""
    theme = all_themes()[slug]
    earths = theme.interpretation.delivered(record, {}) if theme.interpretation else []
    return plots_of(theme, record, dict.fromkeys(earths, ""))


def survives_mutations(slug, folder, name, text, beside=None):
    """Whether some were read and some refused. Whatever is read must be fit to store and plot."""
    theme, outcomes = all_themes()[slug], {"read": 0, "refused": 0}
    for mutated in mutations(text):
        reading = read(slug, folder, {**(beside or {}), name: mutated})
        outcomes["refused" if reading.problems or not reading.items else "read"] += 1
        for item in reading.items:
            stored = Measurements.from_json(item.measurements.to_json())
            values = dict.fromkeys(theme.fields) | item.values
            drawn = plots(slug, SimpleNamespace(measurements=stored, values=values))
            json.dumps([each.spec for each in drawn], allow_nan=False)
    return all(outcomes.values())

"""Compiles the catalogues under locale/, with no need of gettext."""

from pathlib import Path

import polib


def compile_catalogues(source: Path, target: Path) -> None:
    for catalogue in source.glob("*/LC_MESSAGES/*.po"):
        compiled = target / catalogue.relative_to(source).with_suffix(".mo")
        compiled.parent.mkdir(parents=True, exist_ok=True)
        polib.pofile(str(catalogue)).save_as_mofile(str(compiled))


if __name__ == "__main__":
    locale = Path(__file__).parents[1] / "locale"
    compile_catalogues(locale, locale)

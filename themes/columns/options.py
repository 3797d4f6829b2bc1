"""What can be said of how files are read. Each field is a command-line option."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from formats.source import ReadOptions


def table_name(file: str, details: Mapping[str, str]) -> str:
    """With its worksheet or layer, if it has one: `survey.xlsx [1987]`."""
    return f"{file} [{details['layer']}]" if details.get("layer") else file


def as_typed(text: str) -> str:
    """A heading or a unit as it must stand on a command line."""
    return text if re.fullmatch(r"[\w./%³-]+", text) else f'"{text}"'


def file_key(name: str) -> str:
    """A file's name as an option can hold it."""
    return name.replace("=", "_").strip()


def names_file(given: str, name: str) -> bool:
    """`b.xlsx`, `a/b.xlsx` and `b.xlsx [1987]` all name the table `x.zip/a/b.xlsx [1987]`."""
    pattern = rf"(?s)(?:.*/)?{re.escape(file_key(given))}(?: \[.*\])?"
    return re.fullmatch(pattern, file_key(name)) is not None


def choices_for(name: str, choices: Mapping[str, str]) -> dict[str, str]:
    """Of two choices for one field, that which names the file more fully wins."""
    scoped = ((*key.rpartition(":"), value) for key, value in choices.items())
    return {
        field_name: value
        for file, _colon, field_name, value in sorted(scoped, key=lambda each: len(each[0]))
        if not file or names_file(file, name)
    }


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """How files are understood. Ingest, inspect and the processing tools share these."""

    epsg: int | None = None
    columns: dict[str, str] = field(default_factory=dict)  # --map; an empty column means none
    units: dict[str, str] = field(default_factory=dict)  # --unit
    at: tuple[float, ...] = ()
    nulls: tuple[float, ...] = ()
    read: ReadOptions = field(default_factory=ReadOptions)
    file_epsg: dict[str, int] = field(default_factory=dict)  # by the name of a file

    def of_file(self, name: str) -> Self:
        """The options for one file or table: `FILE:FIELD` comes before `FIELD`."""
        own = [file for file in self.file_epsg if names_file(file, name)]
        return replace(
            self,
            epsg=self.file_epsg[max(own, key=len)] if own else self.epsg,
            columns=choices_for(name, self.columns),
            units=choices_for(name, self.units),
            file_epsg={},
        )

    def named_files(self) -> set[str]:
        """The files that have options of their own."""
        scoped = (each.rpartition(":")[0] for each in (*self.columns, *self.units))
        return {*filter(None, scoped), *self.file_epsg}

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        typed: dict[str, Any] = {name: tuple(stored.get(name, ())) for name in ("at", "nulls")}
        typed["read"] = ReadOptions(**stored.get("read", {}))
        return cls(**stored | typed)

    def overruled_by(self, other: "InputOptions") -> Self:
        """These options, but for what `other` states."""
        unstated = vars(InputOptions())
        stated = {name: value for name, value in vars(other).items() if value != unstated[name]}
        stated |= {"columns": self.columns | other.columns, "units": self.units | other.units}
        return replace(self, **stated)

    def reading(self) -> dict[str, Any]:
        """The options that shape the rows, those left at their default aside."""
        given = {name: getattr(self, name) for name in InputOptions.__dataclass_fields__}
        given |= asdict(given.pop("read"))
        return {name: value for name, value in given.items() if value}

"""What can be said of how files are read. Each field is a command-line option."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from formats.source import ReadOptions


@dataclass(frozen=True, kw_only=True)
class InputOptions:
    """How files are understood. Ingest, inspect and the processing tools share these."""

    epsg: int | None = None
    columns: dict[str, str] = field(default_factory=dict)  # --map; an empty column means none
    units: dict[str, str] = field(default_factory=dict)  # --unit
    at: tuple[float, ...] = ()
    nulls: tuple[float, ...] = ()
    read: ReadOptions = field(default_factory=ReadOptions)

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

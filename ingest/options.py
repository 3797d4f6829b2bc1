"""What a curator can say about a delivery. Each field is a command-line option."""

from dataclasses import dataclass, field
from typing import Any, Self

from themes.columns.options import InputOptions


@dataclass(frozen=True, kw_only=True)
class IngestOptions(InputOptions):
    campaign: int | None = None  # else the one IDTR in the files
    name: str = ""
    title: str = ""
    year: int | None = None
    licence: str = ""
    # Any of `themes.campaigns.description.FIELDS`. Like the four above, they wait for the release.
    campaign_fields: dict[str, Any] = field(default_factory=dict)
    documents: bool = False  # reports that belong to no record go to the campaign
    public_sources: bool = False  # the files, as they came, become documents
    region: str = ""
    skip_bad_rows: bool = False
    replaces: int | None = None
    amends: int | None = None
    remove: tuple[int, ...] = ()  # with `amends`: the IDs of records to leave out
    ids: str = ""  # whether a column headed ID has the "portal"'s or the "source"'s; else detected
    note: str = ""  # why this version was made
    release_date: str = ""  # yyyy-mm-dd; else that of the version before
    dry_run: bool = False
    publish: bool = False

    def about_campaign(self) -> dict[str, Any]:
        named = {name: getattr(self, name) for name in ("name", "title", "year", "licence")}
        return self.campaign_fields | {name: value for name, value in named.items() if value}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return super().from_json(stored | {"remove": tuple(stored.get("remove", ()))})

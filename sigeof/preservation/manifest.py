"""The table of contents of a backup. docs/backup.md describes the format."""

import json
from dataclasses import asdict, dataclass, field

FORMAT = 1
NAME = "manifest.json"
CHUNK_BYTES = 1 << 20
# How values are spelt in the tables' text, whatever a server's own settings are.
TEXT_SETTINGS = (
    "SET LOCAL extra_float_digits = 3; SET LOCAL DateStyle = 'ISO, YMD';"
    "SET LOCAL IntervalStyle = postgres; SET LOCAL bytea_output = hex;"
    "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
)


class BackupError(Exception):
    """The message is written for the operator."""


@dataclass
class Table:
    name: str
    columns: list[str]
    rows: int = 0
    sha256: str = ""
    last_id: int | None = None  # that its sequence has given out
    parent: str | None = None  # of a partition,
    ids: list[int] | None = None  # with its first id and the one after its last

    @property
    def member(self) -> str:
        return f"tables/{self.name}.tsv"


@dataclass
class Manifest:
    release: str
    created_at: str
    migrations: list[list[str]]  # each an app and a name
    tables: list[Table] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # storage key to SHA-256
    left_out: list[str] = field(default_factory=list)  # files that were damaged already

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1)

    @classmethod
    def from_json(cls, text: bytes) -> "Manifest":
        content = dict(json.loads(text))
        if content.pop("format") > FORMAT:
            raise BackupError("This backup is of a later format. Upgrade SIGEOF to restore it.")
        tables = [Table(**each) for each in content.pop("tables")]
        return cls(**content, tables=tables)

    def summary(self) -> str:
        return f"{sum(each.rows for each in self.tables):,} rows and {len(self.files):,} files"

    def checksums(self) -> dict[str, str]:
        """By member of the ZIP."""
        return {each.member: each.sha256 for each in self.tables} | self.files

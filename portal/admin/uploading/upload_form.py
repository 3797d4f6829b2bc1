"""The desk's form for a delivery: every option of `sigeof ingest`, and the files sent so far."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ingest.forms import AssignmentsField, IngestForm
from ingest.options import IngestOptions
from ingest.typed_numbers import WholeNumberField
from ingest.uploads import FilesField, Upload, keep_uploads
from portal.admin.campaigns.inputs import LicenceInput
from portal.admin.uploading.column_choices import Group
from themes.columns.options import file_key

CAMPAIGN_FIELDS = ("theme", "campaign", "name", "year", "licence", "title")
VERSION_FIELDS = (
    "amends",
    "remove",
    "ids",
    "replaces",
    "note",
    "release_date",
    "documents",
    "public_sources",
)
PLACE_FIELDS = ("epsg", "region", "at")
READING_FIELDS = ("encoding", "delimiter", "decimal", "date_order", "null", "layer")


class DeskForm(IngestForm):
    """It follows a check of the `earlier` files, in which these `tables` were found."""

    by_hand = True

    file = FilesField(label=gettext_lazy("Files"), required=False)
    joins = forms.IntegerField(required=False)  # the existing campaign that the page named

    def __init__(
        self,
        *args: Any,
        earlier: Sequence[Upload] = (),
        tables: Sequence[Group] = (),
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.earlier, self.tables = earlier, tables
        self.fields["licence"].widget = LicenceInput()
        names = [(str(index), each["name"]) for index, each in enumerate(earlier)]
        self.fields["take_out"] = forms.MultipleChoiceField(choices=names, required=False)
        for each in tables:
            # Unless there are several sets, the selectors are `map` and `unit` themselves.
            for name in ("map", "unit") if each.suffix else ():
                self.fields[name + each.suffix] = AssignmentsField(required=False)
            self.fields[f"crs{each.suffix}"] = WholeNumberField(required=False, min_value=1)
            self.fields[f"leave_out{each.suffix}"] = forms.BooleanField(required=False)

    def groups(self) -> list[tuple[str, list[Any]]]:
        named = {
            _("Campaign"): CAMPAIGN_FIELDS,
            _("Version"): VERSION_FIELDS,
            _("Position"): PLACE_FIELDS,
            _("Reading"): READING_FIELDS,
        }
        return [(title, [self[name] for name in names]) for title, names in named.items()]

    def clean(self) -> None:
        super().clean()
        if (
            not self.errors
            and self.needs_files()
            and not (self.cleaned_data["file"] or self._kept())
        ):
            self.add_error("file", _("Choose at least one file."))

    def delivery(self) -> list[Upload]:
        """A new file takes the place of an earlier one of its name, and others are added."""
        new = keep_uploads(self.cleaned_data["file"])
        names = {each["name"] for each in new}
        return [*(each for each in self._kept() if each["name"] not in names), *new]

    def left_out(self) -> list[str]:
        ticked = (each for each in self.tables if self.cleaned_data[f"leave_out{each.suffix}"])
        return [name for each in ticked for name in each.tables]

    def options(self) -> IngestOptions:
        return self._with_choices(super().options())

    def _with_choices(self, options: IngestOptions) -> IngestOptions:
        given, left_out = self.cleaned_data, self.left_out()
        columns, units, codes = (dict(given[name]) for name in ("map", "unit", "file_epsg"))
        for group in self.tables:
            tables = [each for each in group.tables if each not in left_out]
            if group.suffix:
                columns |= group.scoped(given[f"map{group.suffix}"], tables)
                units |= group.scoped(given[f"unit{group.suffix}"], tables)
            elif self._adds_files() and all(map(self._stays, tables)):
                # What was chosen for the earlier files may not hold for one not yet seen.
                columns, units = (_confined(each, group) for each in (columns, units))
            if code := given[f"crs{group.suffix}"]:
                codes |= dict.fromkeys(map(file_key, tables), code)
        return replace(
            options,
            columns={k: v for k, v in columns.items() if self._stays(k.rpartition(":")[0])},
            units={k: v for k, v in units.items() if self._stays(k.rpartition(":")[0])},
            file_epsg={file: code for file, code in codes.items() if self._stays(file)},
        )

    def choices_so_far(self, earlier: IngestOptions) -> IngestOptions:
        """A fault in one field must not undo what was chosen in the selectors."""
        needed = [n for n in self.fields if n.startswith(("map", "unit", "crs", "leave", "file"))]
        return earlier if self.errors.keys() & needed else self._with_choices(earlier)

    def _kept(self) -> list[Upload]:
        gone = self.cleaned_data.get("take_out", ())
        return [each for index, each in enumerate(self.earlier) if str(index) not in gone]

    def _adds_files(self) -> bool:
        known = {each["name"] for each in self.earlier}
        return any(each.name not in known for each in self.cleaned_data["file"])

    def _stays(self, table: str) -> bool:
        """False for a table of a file that is being taken out."""
        staying = {*(e["name"] for e in self._kept()), *(e.name for e in self.cleaned_data["file"])}
        gone = (file_key(each["name"]) for each in self.earlier if each["name"] not in staying)
        return not any(f"{file_key(table)}/".startswith((f"{n}/", f"{n} [")) for n in gone)


def _confined(choices: dict[str, str], group: Group) -> dict[str, str]:
    general = {name: text for name, text in choices.items() if ":" not in name}
    single = {name: text for name, text in choices.items() if ":" in name}
    return group.scoped(general, group.tables) | single

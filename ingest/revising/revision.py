"""Which stored record each delivered one is a new version of."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.db.models.lookups import In
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from formats.errors import FormatError, Problem
from ingest.checking.checked import Checked
from ingest.options import IngestOptions
from ingest.report_text import some
from ingest.revising.keys import (
    among_ids,
    delivered_keys,
    name_expression,
    rows_headed_id,
    stored_keys,
)
from themes.common_fields import SOURCE_ID
from themes.models import Dataset
from themes.versions.lineage import Ids, Lineage
from themes.versions.matching import NONE, Codes, Keys, Pairing, as_ids, claims_hold

MOST_SOUGHT_BY_KEY = 20_000  # for more, reading every key of the base is quicker


@dataclass
class Revision:
    lineage: Lineage  # of the base
    is_amendment: bool
    # For each delivered record:
    old_ids: Ids  # in the base or, for one that comes back, in another version; 0 for a new one
    origins: Ids
    has_portal_id: NDArray[np.bool_]  # what was read as its SOURCE_ID is an ID of the portal's
    removed_ids: Ids  # of the base, in order; only an amendment has to name them

    @property
    def base(self) -> Dataset:
        return self.lineage.dataset

    @cached_property
    def is_in_base(self) -> NDArray[np.bool_]:
        offsets = self.old_ids - self.base.first_id
        return (self.old_ids > 0) & (offsets >= 0) & (offsets < self.base.row_count)

    @property
    def superseded_ids(self) -> Ids:
        """The records of the base that an amendment does not copy."""
        return np.r_[self.old_ids[self.is_in_base], self.removed_ids]

    @property
    def count(self) -> int:
        if not self.is_amendment:
            return len(self.old_ids)
        return self.base.row_count - len(self.superseded_ids) + len(self.old_ids)

    @cached_property
    def places(self) -> Ids:
        """Of each delivered record, among all those of the new version. Added ones come last."""
        if not self.is_amendment:
            return np.arange(len(self.old_ids))
        kept = self.old_ids - self.base.first_id - np.searchsorted(self.removed_ids, self.old_ids)
        added = self.base.row_count - len(self.removed_ids) + np.cumsum(~self.is_in_base) - 1
        return np.where(self.is_in_base, kept, added)

    def all_origins(self) -> Ids:
        origins = np.zeros(self.count, np.int64)
        if self.is_amendment:
            kept = np.delete(self.lineage.origins, self.removed_ids - self.base.first_id)
            origins[: len(kept)] = kept
        origins[self.places] = self.origins
        return origins


def revise(checked: Checked, base: Dataset, options: IngestOptions) -> Revision:
    """Raises FormatError where an amendment cannot be applied."""
    given, lineage = delivered_keys(checked), Lineage(base)
    is_amendment = options.amends is not None
    is_id = rows_headed_id(checked) & (options.ids != "source")
    claimed = np.where(is_id, lineage.origins_of(as_ids(given.source_id)), 0)
    if claimed.any() and not (
        options.ids or _ids_are_the_portals(checked, lineage, given, claimed)
    ):
        claimed[:] = 0
    new = given.without_source_ids(claimed > 0)
    old_ids, origins = np.zeros((2, len(new)), np.int64)
    revision = Revision(lineage, is_amendment, old_ids, origins, claimed > 0, np.zeros(0, np.int64))
    for index, each in enumerate(checked.items):
        if each.kept_id:
            claimed[index] = lineage.origins[each.kept_id - base.first_id]
    sought = _sought(lineage, new, claimed, with_names=True) if is_amendment else None
    _pair(checked, revision, base, sought, new, claimed)
    _pair_with_the_gone(checked, revision, new, claimed)
    if is_amendment:
        revision.removed_ids = _removed_ids(checked, revision, options)
        _require_sense(checked, revision, given, claimed, options)
    return revision


def _ids_are_the_portals(checked: Checked, lineage: Lineage, new: Keys, claimed: Ids) -> bool:
    base = lineage.dataset
    is_amended_table = bool(checked.amended and not checked.theme.native)
    sought = _sought(lineage, new, claimed, with_names=False) if checked.amended else None
    ids, old = stored_keys(base, sought)
    partner = _index_of(claimed, lineage.origins[ids - base.first_id])
    holds = claims_hold(new, old, partner, needs_proof=not is_amended_table)
    if holds is None:
        text = _(
            "The column ID was read as the portal's own IDs, but those of the source fit as well. "
            "--ids source reads it as those."
        )
        checked.report.warn(text)
    return holds is not False


def _sought(lineage: Lineage, new: Keys, claimed: Ids, *, with_names: bool) -> Q | None:
    """The few stored records that an amendment can mean."""
    if len(new) > MOST_SOUGHT_BY_KEY:
        return None
    base = lineage.dataset
    found = among_ids(np.flatnonzero(np.isin(lineage.origins, claimed)) + base.first_id)
    texts = [(F(SOURCE_ID.column), new.source_id)]
    texts += [(name_expression(base), new.name.filter(claimed == 0))] if with_names else []
    for stored, given in texts:
        if words := pc.unique(given.drop_null()).to_pylist():
            found |= Q(In(Lower(stored), [each.lower() for each in words])) | Q(In(stored, words))
    return found


def _pair(
    checked: Checked, revision: Revision, version: Dataset, among: Q | None, new: Keys, claimed: Ids
) -> None:
    """Give the delivered records that are still free their partners in one version."""
    free = np.flatnonzero(revision.old_ids == 0)
    ids, old = stored_keys(version, among)
    if not (len(free) and len(ids)):
        return
    origins = revision.lineage.origins_in(version)[ids - version.first_id]
    new, by_id = new.take(free), _index_of(claimed[free], origins)
    if revision.is_amendment:
        partner = _amended_partners(checked, new, old, by_id)
    else:
        partner = Pairing(new, old).by_all(by_id)
    found = partner != NONE
    revision.old_ids[free[found]] = ids[partner[found]]
    revision.origins[free[found]] = origins[partner[found]]


def _amended_partners(checked: Checked, new: Keys, old: Keys, by_id: Codes) -> Codes:
    """By ID or name alone: a new station may stand where an old one does."""
    has_name = np.asarray(new.name.is_valid()) & (old.name.null_count < len(old))
    pairing = Pairing(new.without_source_ids(has_name), old)
    pairing.by_claim(by_id)
    pairing.by_text(pairing.names)
    pairing.by_text(pairing.source_ids)
    named = [(new.source_id, pairing.source_ids)]
    named += [] if checked.theme.grid_name else [(new.name, pairing.names)]
    for texts, (own, stored) in named:
        unclear = (pairing.partner == NONE) & (own != NONE) & np.isin(own, stored)
        if unclear.any():
            text = _("These names stand for more than one record, so they were added: {names}.")
            checked.report.warn(
                text.format(names=some(pc.unique(texts.filter(unclear)).to_pylist()))
            )
    return pairing.partner


def _pair_with_the_gone(checked: Checked, revision: Revision, new: Keys, claimed: Ids) -> None:
    """A record that was removed, and is delivered again, gets its old IDs back."""
    known = revision.lineage.origins
    for version in (
        revision.base.versions().exclude(pk=revision.base.pk).order_by("-version").lean()
    ):
        if revision.old_ids.all():
            return
        origins = revision.lineage.origins_in(version)
        if (is_gone := ~np.isin(origins, known)).any():
            among = among_ids(np.flatnonzero(is_gone) + version.first_id)
            _pair(checked, revision, version, among, new, claimed)
            known = np.r_[known, origins[is_gone]]


def _index_of(wanted: Ids, among: Ids) -> Codes:
    return np.asarray(pc.index_in(pa.array(wanted), pa.array(among)).fill_null(NONE), np.int64)


def _removed_ids(checked: Checked, revision: Revision, options: IngestOptions) -> Ids:
    base, given = revision.base, np.array(options.remove, np.int64)
    places = _index_of(revision.lineage.origins_of(given), revision.lineage.origins)
    if unknown := given[places == NONE].tolist():
        message = _("Dataset {dataset} has no such record.").format(dataset=base.pk)
        raise FormatError(Problem(message, field="--remove", value=some(unknown)))
    if both := given[np.isin(places + base.first_id, revision.old_ids)].tolist():
        message = _("The files correct this record, so it cannot be removed too.")
        raise FormatError(Problem(message, field="--remove", value=some(both)))
    removed = places + base.first_id
    if checked.lattices:  # a grid file stands for the whole grid of its name
        nodes, _keys = stored_keys(base, Q(In(name_expression(base), list(checked.lattices))))
        removed = np.r_[removed, np.setdiff1d(nodes, revision.old_ids)]
    return np.unique(removed)


def _require_sense(
    checked: Checked, revision: Revision, given: Keys, claimed: Ids, options: IngestOptions
) -> None:
    numbers, counts = np.unique(claimed[claimed > 0], return_counts=True)
    twice = np.isin(claimed, numbers[counts > 1]) & (revision.old_ids > 0)
    faults: list[tuple[Any, str, str]] = [
        (
            twice,
            _("Several rows have the ID of this record."),
            _("Leave the ID of a new record empty."),
        ),
        (
            np.isnan(given.lon) & (revision.old_ids == 0),
            _("The dataset has no such record, and the row has no position to add it at."),
            _("Check its ID or name, or give its coordinates."),
        ),
        (
            rows_headed_id(checked)
            & (options.ids == "portal")
            & (as_ids(given.source_id) > 0)
            & (claimed == 0),
            _("This was never the ID of one of the dataset's records."),
            _("Leave the ID of a new record empty."),
        ),
    ]
    for rows, message, remedy in faults:
        if rows.any():
            labels = pc.coalesce(given.source_id, given.name, "?").filter(rows)
            raise FormatError(Problem(message, remedy, value=some(labels[:100].to_pylist())))
    if not revision.count:
        raise FormatError(
            Problem(_("No record would be left."), _("Withdraw the dataset instead."))
        )

"""Pairing the records of a new version with those of an earlier one. A migration uses this too."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from geophysics.arrays import Floats

Codes = NDArray[np.int64]
NONE = -1
SAME_PLACE_M = 1.0
UNMOVED_DEG = 1e-7  # about a centimetre; a download rounds to a millimetre
EARTH_RADIUS_M = 6_371_000


@dataclass(frozen=True)
class Keys:
    """What records are known by. `value` is any number that sums up their measurements."""

    name: pa.Array
    source_id: pa.Array
    lon: Floats  # NaN where it is not given
    lat: Floats
    value: Floats

    def __len__(self) -> int:
        return len(self.lon)

    def take(self, rows: Any) -> Self:
        parts = (getattr(self, each.name) for each in fields(self))
        return type(self)(*(each.take(rows) for each in parts))

    def without_source_ids(self, rows: NDArray[np.bool_]) -> Self:
        return replace(self, source_id=pc.if_else(pa.array(rows), None, self.source_id))

    def points_m(self) -> Floats:
        lon, lat = np.radians(self.lon), np.radians(self.lat)
        unit = (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
        return EARTH_RADIUS_M * np.column_stack(unit)


class Pairing:
    """`partner` holds the index of each new record's old one, or NONE."""

    def __init__(self, new: Keys, old: Keys) -> None:
        self.new, self.old, self.partner = new, old, np.full(len(new), NONE)
        self.names = text_codes(new.name, old.name)
        self.source_ids = text_codes(new.source_id, old.source_id)
        self._places: tuple[Codes, Codes] | None = None

    def by_all(self, claimed: Codes | None = None) -> Codes:
        """By name, then source ID, then position. `claimed` is the old record that each new one
        says it is: that comes first where position or value bears it out, and else last."""
        if claimed is not None:
            self.by_claim(np.where(agreement(self.new, self.old, claimed), claimed, NONE))
        self.by_text(self.names)
        self.by_text(self.source_ids)
        if self._has_work():
            both = np.unique(np.r_[self.new.value, self.old.value], return_inverse=True)[1]
            self.pair(_joined(self.places, (both[: len(self.new)], both[len(self.new) :])))
            self.pair(self.places)
        if claimed is not None:
            self.by_claim(claimed)
        return self.partner

    def by_claim(self, claimed: Codes) -> None:
        self.pair((claimed, np.arange(len(self.old))))

    def by_text(self, codes: tuple[Codes, Codes]) -> None:
        """Namesakes are told apart by position, and never by their order alone."""
        self.pair(codes, only_unique=True)
        new, old = self._open(codes)
        if np.isin(new[new != NONE], old).any():
            self.pair(_joined(codes, self.places))

    def pair(self, codes: tuple[Codes, Codes], *, only_unique: bool = False) -> None:
        """Pair the free records that have the same code: the first with the first, and so on."""
        new, old = self._open(codes)
        new_order, old_order = np.argsort(new, kind="stable"), np.argsort(old, kind="stable")
        new, old = new[new_order], old[old_order]
        first, rank = np.searchsorted(old, new), np.arange(len(new)) - np.searchsorted(new, new)
        rivals = np.searchsorted(old, new, "right") - first
        found = (new != NONE) & (rank < rivals)
        if only_unique:
            found &= (rivals == 1) & (np.searchsorted(new, new, "right") == np.arange(len(new)) + 1)
        self.partner[new_order[found]] = old_order[(first + rank)[found]]

    @property
    def places(self) -> tuple[Codes, Codes]:
        if self._places is None:
            self._places = _place_codes(self.new, self.old)
        return self._places

    def _open(self, codes: tuple[Codes, Codes]) -> tuple[Codes, Codes]:
        old = codes[1].copy()
        old[self.partner[self.partner != NONE]] = NONE
        return np.where(self.partner == NONE, codes[0], NONE), old

    def _has_work(self) -> bool:
        return int((self.partner != NONE).sum()) < min(len(self.new), len(self.old))


def agreement(new: Keys, old: Keys, partner: Codes) -> Codes:
    """For each new record: in how many of position and value its partner is the same."""
    score, paired = np.zeros(len(new), np.int64), np.flatnonzero(partner != NONE)
    one, other = new.take(paired), old.take(partner[paired])
    score[paired] += np.linalg.norm(one.points_m() - other.points_m(), axis=1) <= SAME_PLACE_M
    score[paired] += np.isclose(one.value, other.value, rtol=1e-9) & (one.value != 0)
    return score


def claims_hold(new: Keys, old: Keys, claimed: Codes, *, needs_proof: bool) -> bool | None:
    """Whether a column headed ID holds the portal's own IDs, as a download does, and not the
    source's. `claimed` is where they would lead. None if both readings fit equally well."""
    proof = agreement(new, old, claimed)
    if (claimed == NONE).all() or (needs_proof and (proof[claimed != NONE] > 0).mean() < 0.5):
        return False
    rival = Pairing(new, old)
    rival.by_text(rival.source_ids)
    if ((rival.partner == NONE) | (rival.partner == claimed)).all():
        return True
    lead = int(proof.sum() - agreement(new, old, rival.partner).sum())
    return lead > 0 if lead else None


def as_ids(texts: pa.Array) -> Codes:
    """0 where a text is no ID."""
    digits = pc.extract_regex(texts, r"^\s*(?P<id>\d{1,18})(?:[.,]0*)?\s*$")
    return np.asarray(pc.struct_field(digits, "id").cast(pa.int64()).fill_null(0))


def text_codes(new: pa.Array, old: pa.Array) -> tuple[Codes, Codes]:
    """The same number for the same text, whatever its case."""
    both = pa.concat_arrays([each.cast(pa.large_string()) for each in (new, old)])
    encoded = pc.dictionary_encode(pc.utf8_lower(pc.utf8_trim_whitespace(both)))
    codes = np.asarray(encoded.indices.fill_null(NONE), np.int64)
    return codes[: len(new)], codes[len(new) :]


def _joined(one: tuple[Codes, Codes], other: tuple[Codes, Codes]) -> tuple[Codes, Codes]:
    span = max(each.max(initial=0) for each in other) + 1
    new, old = (
        np.where((first == NONE) | (second == NONE), NONE, first * span + second)
        for first, second in zip(one, other, strict=True)
    )
    return new, old


def _place_codes(new: Keys, old: Keys) -> tuple[Codes, Codes]:
    """Each old position is a place. A new record is at the nearest, if that is near enough and
    no other new position is nearer to it."""
    from scipy.spatial import KDTree

    _unique, first, old_codes = np.unique(
        old.lon + 1j * old.lat, return_index=True, return_inverse=True
    )
    codes, placed = np.full(len(new), NONE), np.flatnonzero(~np.isnan(new.lon))
    tree = KDTree(old.points_m()[first], balanced_tree=False)
    gap_m, nearest = tree.query(new.points_m()[placed], distance_upper_bound=SAME_PLACE_M)
    least_m = np.full(len(first) + 1, SAME_PLACE_M)
    np.minimum.at(least_m, nearest, gap_m)
    is_there = gap_m <= least_m[nearest]
    codes[placed[is_there]] = nearest[is_there]
    return codes, old_codes

"""Headers of two rows, where merged cells such as "Coordenadas UTM" span X and Y."""

from collections.abc import Callable, Sequence
from itertools import zip_longest

from formats.tables.rows import is_value, is_word


def is_lower_tier(upper: Sequence[str], lower: Sequence[str], value_places: set[int]) -> bool:
    """Whether `lower` names a column of values that lies under another's merged heading."""
    tiers = list(zip_longest(upper, lower, fillvalue=""))
    return not any(map(is_value, lower)) and any(
        not above and is_word(below) and is_word(tiers[place - 1][1])
        for place, (above, below) in enumerate(tiers)
        if place and place in value_places
    )


def is_upper_tier(upper: Sequence[str], lower: Sequence[str], value_places: set[int]) -> bool:
    """Whether `upper` gives headings that `lower` lacks, or tells apart those that it repeats."""
    words = sum(map(is_word, upper))
    named = [below for below in lower if below]
    fills = any(
        is_word(above) and not below and (place in value_places or words > 1)
        for place, (above, below) in enumerate(zip(upper, lower, strict=False))
    )
    return words > 1 and not any(map(is_value, upper)) and (fills or len({*named}) < len(named))


def join_tiers(
    upper: Sequence[str], lower: Sequence[str], is_unit: Callable[[str], bool]
) -> list[str]:
    """One heading for each column. A spanning one is kept only where it is needed."""
    tiers = list(zip_longest(upper, lower, fillvalue=""))
    headings, group = [], ""
    for (above, below), (next_above, next_below) in zip(tiers, [*tiers[1:], ("", "")], strict=True):
        group = above or (group if below else "")
        spans = not above or bool(next_below and not next_above)
        if not (below and group):
            headings.append(above or below)
        elif spans:
            needs_group = lower.count(below) > 1 or is_unit(below)
            headings.append(f"{group} {below}" if needs_group else below)
        elif is_unit(below):
            headings.append(f"{above} ({below.strip('()[]')})")
        else:
            headings.append(f"{above} {below}")
    return headings

"""The distribution of a field among the selected records."""

from collections.abc import Sequence

from themes.fields import Field
from themes.query.selection import Selection, fetch, sql_of


def quantiles_of(selection: Selection, field: Field, shares: Sequence[float]) -> list[float]:
    """The value below which each share of them lies. Empty where none has a value."""
    inner = sql_of(selection.rows().values(shown_value=field.value()))
    ((found,),) = fetch(
        f"SELECT percentile_cont(ARRAY{[*map(float, shares)]}) "
        f"WITHIN GROUP (ORDER BY shown_value) FROM ({inner}) selected"
    )
    return found or []

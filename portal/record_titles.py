"""What a record's page calls its tables and its groups of files. Their keys stay in English."""

from django.utils.translation import gettext as _


def title_of(key: str) -> str:
    """A table that a delivered file names keeps that name."""
    kind, _mark, letter = key.partition("_")
    if kind in ("model", "outline") and letter:
        return f"{title_of(kind)} {letter}"
    titles = {
        "curves": _("Curves"),
        "data": _("Data"),
        "decay": _("Transient decay"),
        "document": _("Documents"),
        "documents": _("Documents"),
        "fit": _("Fitted curve"),
        "geometry": _("Electrode geometry"),
        "index": _("Index of documents"),
        "inversion": _("Inversion"),
        "layers": _("Layers"),
        "log": _("Log"),
        "model": _("Model"),
        "navigation": _("Navigation"),
        "other": _("Other values"),
        "outline": _("Outline"),
        "pdf3d": "PDF3D",
        "pulses": _("Pulses"),
        "readings": _("Readings"),
        "response": _("Response"),
        "scan": _("Scans"),
        "second pulses": _("Second pulses"),
        "shots": _("Shot points"),
        "sounding": _("Sounding curve"),
        "sweeps": _("Sweeps"),
        "topography": _("Topography"),
        "traces": _("Traces"),
    }
    return titles.get(key, key)

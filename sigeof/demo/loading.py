"""Putting demo campaigns into the archive, through the ordinary ingest."""

import importlib
import pkgutil
import tempfile
from pathlib import Path

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from ingest.options import IngestOptions
from ingest.report import Report
from ingest.service import ingest
from processing.interpreting import usual_provenance
from sigeof import demo as package
from sigeof.demo.campaign import FIRST_IDTR, DemoCampaign
from themes.campaigns.description import read_fields
from themes.history import Actor
from themes.interpretation.publishing import publish
from themes.interpretation.storing import attach, note_attached
from themes.models import Campaign
from themes.query.filters import select
from themes.records.stored import stored_records
from themes.registry import all_themes


def all_campaigns() -> list[DemoCampaign]:
    names = (each.name for each in pkgutil.iter_modules(package.__path__))
    modules = (importlib.import_module(f"{package.__name__}.{name}") for name in names)
    return sorted((each for one in modules for each in getattr(one, "CAMPAIGNS", ())), key=idtr_of)


def idtr_of(demo: DemoCampaign) -> int:
    return FIRST_IDTR + all_themes()[demo.theme].rank + demo.number


def missing_campaigns() -> list[DemoCampaign]:
    known = set(Campaign.objects.values_list("idtr", flat=True))
    return [each for each in all_campaigns() if idtr_of(each) not in known]


@transaction.atomic  # so that it is never public without its label
def load(demo: DemoCampaign) -> Report:
    options = IngestOptions(
        campaign=idtr_of(demo),
        name=f"{demo.name} (synthetic)",
        title=f"Synthetic data for demonstration: {demo.name}. {demo.note}".rstrip(". "),
        year=demo.year,
        licence="CC0 1.0",
        campaign_fields=read_fields(_description(demo)),
        epsg=demo.site.epsg,
        publish=True,
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / demo.theme
        folder.mkdir()
        demo.write(folder, demo.site)
        report = ingest(all_themes()[demo.theme], [folder], options)
    Campaign.objects.filter(pk=idtr_of(demo)).update(synthetic=True)
    if demo.has_models:
        _interpret(demo)
    return report


def _description(demo: DemoCampaign) -> dict[str, str]:
    """In Spanish, which Spain's catalogues ask for, and then in English."""
    abstracts, lineages, keywords = [], [], []
    for language in ("es", "en"):
        with translation.override(language):
            abstract = _("Synthetic data for demonstration: {theme}.")
            abstracts.append(abstract.format(theme=all_themes()[demo.theme].title))
            lineages.append(_("Computed by the command sigeof demo. Nothing was measured."))
            keywords.append(_("synthetic data"))
    return {
        "language": "es",
        "abstract": "\n\n".join(abstracts),
        "lineage": "\n\n".join(lineages),
        "keywords": "; ".join(keywords),
        "creators": "SIGEOF synthetic data generator",
    }


def _interpret(demo: DemoCampaign) -> None:
    """As `sigeof interpret --publish` does, but here and now, in the campaign's transaction."""
    theme, actor = all_themes()[demo.theme], Actor.command()
    if not (theme.interpretation and (compute := theme.interpretation.compute)):
        return
    run = usual_provenance(theme, actor.name)
    records = list(stored_records(select(theme, [("campaign", str(idtr_of(demo)))])))
    ids = [model.pk for each in records for model in attach(each, compute(each), run)]
    note_attached([records[0].dataset.pk] * len(ids), run.tool, actor)
    publish(ids, actor, bulk=True)

"""What an import gives a campaign besides records: its documents and its description."""

from collections.abc import Collection, Iterator, Mapping

from django.utils.translation import gettext as _

from formats.source import Source
from ingest.documents import service as documents
from ingest.importing.campaigns import Facts
from ingest.importing.faults import explained
from ingest.options import IngestOptions
from ingest.publishing.description import describe
from themes.history import Actor
from themes.models import Campaign, Dataset, Document
from themes.models.files import sha256_of


def attach(
    idtr: int, source: Source, dataset_id: int | None, options: IngestOptions, actor: Actor
) -> bool:
    """Whether it is new. It waits for that dataset, or else for the campaign's first."""
    if options.dry_run:
        alike = Document.objects.filter(file=sha256_of(source.path), is_source=False)
        return not alike.filter(campaign=idtr).exists()
    Campaign.objects.get_or_create(idtr=idtr, defaults={"name": f"IDTR {idtr}"})
    dataset = Dataset.objects.filter(pk=dataset_id or 0).first()
    return documents.attach(idtr, source, actor, options.publish, dataset=dataset).is_new


def describe_the_others(
    facts: Mapping[int, Facts], loaded: Collection[int], options: IngestOptions, actor: Actor
) -> Iterator[str]:
    """The table's fields for campaigns that got no dataset to carry them. Yields what changes."""
    listed = [idtr for idtr, each in facts.items() if each.fields and idtr not in loaded]
    for campaign in Campaign.objects.filter(pk__in=listed):
        waiting = list(campaign.datasets.values_list("campaign_fields", flat=True))
        fields = {
            name: value
            for name, value in facts[campaign.pk].fields.items()
            if not any(each.get(name) == value for each in waiting)
        }
        if not campaign.changes_by(fields):
            continue
        with explained(str(campaign)) as crash:
            how = {"publish": options.publish, "dry_run": options.dry_run}
            effect = describe(campaign, fields, actor, **how)
            texts = [*effect["text"]]
            if effect["needs_publishing"] and not options.publish:
                texts.append(_("The campaign is public, so this is done only when publishing."))
        yield f"IDTR {campaign.pk}: {crash.text or ' '.join(texts)}"

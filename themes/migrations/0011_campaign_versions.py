from collections import defaultdict
from typing import Any

from django.db import migrations, models

from themes.campaigns.versions import campaign_version


def number_campaigns(apps: Any, _editor: Any) -> None:
    spans = defaultdict(list)
    terms = apps.get_model("themes", "Term").objects
    for idtr, *span in terms.values_list("dataset__campaign", "dataset", "since", "until"):
        spans[idtr].append(tuple(span))
    campaigns = apps.get_model("themes", "Campaign").objects
    for idtr, own in spans.items():
        campaigns.filter(pk=idtr).update(version=campaign_version(own))


class Migration(migrations.Migration):
    dependencies = [
        ("themes", "0010_regions_of_any_territory"),
    ]

    operations = [
        migrations.AddField(
            model_name="campaign",
            name="conformity",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="INSPIRE conformity"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="language",
            field=models.CharField(
                blank=True, db_default="", default="", verbose_name="language of the description"
            ),
        ),
        migrations.AddField(
            model_name="campaign",
            name="version",
            field=models.PositiveIntegerField(db_default=0, default=0, editable=False),
        ),
        migrations.RunPython(number_campaigns, migrations.RunPython.noop),
    ]

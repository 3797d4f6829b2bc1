"""Release 0.1.0 kept a DOI as it was pasted."""

from contextlib import suppress
from typing import Any

from django.db import migrations

from themes.doi import normalise_doi


def normalise_dois(apps: Any, _editor: Any) -> None:
    campaigns = apps.get_model("themes", "Campaign").objects
    for idtr, pasted in list(campaigns.exclude(doi="").values_list("idtr", "doi")):
        with suppress(ValueError):
            campaigns.filter(idtr=idtr).update(doi=normalise_doi(pasted))


class Migration(migrations.Migration):
    dependencies = [("ingest", "0001_hash_tokens"), ("themes", "0001_initial")]
    operations = [migrations.RunPython(normalise_dois)]

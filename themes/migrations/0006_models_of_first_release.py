"""Release 0.1.0 kept a record's model among its measurements. Those stay as they are."""

from typing import Any

from django.db import migrations


def take_in_models(apps: Any, schema_editor: Any) -> None:
    from themes.interpretation.following import take_in

    for dataset in apps.get_model("themes", "Dataset").objects.order_by("id").iterator(20):
        take_in(dataset, apps)
    schema_editor.connection.check_constraints()  # or no later migration could alter these tables


class Migration(migrations.Migration):
    dependencies = [("themes", "0005_earth_models"), ("jobs", "0001_initial")]

    operations = [migrations.RunPython(take_in_models, migrations.RunPython.noop)]

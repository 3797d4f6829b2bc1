"""A migration that no backup has seen, and after which its rows would not load."""

from pathlib import Path

from django.db import migrations

from themes import migrations as released


class Migration(migrations.Migration):
    dependencies = [("themes", max(path.stem for path in Path(released.__path__[0]).glob("0*.py")))]
    operations = [migrations.RunSQL("ALTER TABLE themes_campaign RENAME name TO later_name")]

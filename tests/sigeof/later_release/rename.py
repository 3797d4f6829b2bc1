"""A migration that no backup has seen, and after which its rows would not load."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("themes", "0003_past_of_first_release")]
    operations = [migrations.RunSQL("ALTER TABLE themes_campaign RENAME name TO later_name")]

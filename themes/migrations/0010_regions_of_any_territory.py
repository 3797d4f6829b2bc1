from django.db import migrations, models

import themes.models.campaign


class Migration(migrations.Migration):
    dependencies = [
        ("themes", "0009_lines_of_first_release"),
    ]

    operations = [
        migrations.AlterField(
            model_name="campaign",
            name="region",
            field=models.CharField(
                blank=True, choices=themes.models.campaign.region_choices, verbose_name="region"
            ),
        ),
    ]

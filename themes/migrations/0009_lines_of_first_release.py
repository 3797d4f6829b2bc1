from django.db import migrations

LIST_FLIGHT_LINES = """
INSERT INTO themes_namedline (dataset_id, name, first_id, west, south, east, north)
SELECT dataset_id, linea, min(id), min(ST_X(geom)), min(ST_Y(geom)), max(ST_X(geom)), max(ST_Y(geom))
FROM themes_flightpoint WHERE linea IS NOT NULL AND dataset_id IN (SELECT id FROM themes_dataset)
GROUP BY dataset_id, linea
"""


class Migration(migrations.Migration):
    dependencies = [("themes", "0008_descriptions_and_documents")]

    operations = [migrations.RunSQL(LIST_FLIGHT_LINES, migrations.RunSQL.noop)]

"""Release 0.1.0 kept keys as they are, and the admin's log named a token by its key."""

from typing import Any

from django.db import migrations

from ingest.tokens import HASHED, digest_of


def hash_keys(apps: Any, _editor: Any) -> None:
    plain = apps.get_model("authtoken", "Token").objects.exclude(key__startswith=HASHED)
    for key in list(plain.values_list("key", flat=True)):
        plain.filter(key=key).update(key=digest_of(key))
    log = apps.get_model("admin", "LogEntry").objects
    log.filter(content_type__app_label="authtoken").update(object_repr="Token")


class Migration(migrations.Migration):
    dependencies = [
        ("admin", "0003_logentry_add_action_flag_choices"),
        ("authtoken", "0002_auto_20160226_1747"),
        ("contenttypes", "0002_remove_content_type_name"),
    ]
    operations = [migrations.RunPython(hash_keys)]

"""A curator looks after the data. An administrator is a superuser, and looks after people too."""

from typing import Any

from django.contrib.auth.models import Group, Permission, User

CURATORS = "Curators"
CURATED_APPS = ("themes", "jobs")


def make_curator(user: User) -> None:
    group, _created = Group.objects.get_or_create(name=CURATORS)
    group.permissions.set(Permission.objects.filter(content_type__app_label__in=CURATED_APPS))
    user.groups.add(group)
    user.is_staff = True
    user.save(update_fields=["is_staff"])


def is_curator(user: Any) -> bool:
    return bool(user.is_staff and user.has_perm("themes.add_dataset"))

"""A depositor hands data in, and a curator looks after them. An administrator is a superuser, and
looks after people too."""

from dataclasses import dataclass
from typing import Any

from django.apps import apps as installed
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission, User
from django.db import connection
from django.db.models import Q, QuerySet

from ingest.models import Assignment
from jobs.models import Job
from themes.models import Campaign, Dataset, Event
from themes.models.event import LINK_ACTIONS

CURATORS, DEPOSITORS = "Curators", "Depositors"
CURATED_APPS = ("themes", "jobs", "ingest")
PERMISSIONS = {
    CURATORS: Q(content_type__app_label__in=CURATED_APPS),
    DEPOSITORS: Q(
        content_type__app_label__in=CURATED_APPS, codename__in=("add_submission", "view_job")
    ),
}


def make_curator(user: User) -> None:
    _join(user, CURATORS)


def make_depositor(user: User) -> None:
    _join(user, DEPOSITORS)


def refresh_groups(**signal: Any) -> None:
    """After migrations, so that the groups have the permissions that an upgrade brings."""
    if Group._meta.db_table not in connection.introspection.table_names():
        return
    for group in Group.objects.filter(name__in=PERMISSIONS):
        for label in CURATED_APPS:  # Django would make them only after this
            create_permissions(
                installed.get_app_config(label), 0, apps=signal.get("apps", installed)
            )
        group.permissions.add(*Permission.objects.filter(PERMISSIONS[group.name]))


def _join(user: User, name: str) -> None:
    group, _created = Group.objects.get_or_create(name=name)
    group.permissions.set(Permission.objects.filter(PERMISSIONS[name]))
    user.groups.add(group)
    user.is_staff = True
    user.save(update_fields=["is_staff"])


def is_curator(user: Any) -> bool:
    return bool(user.is_staff and user.has_perm("themes.add_dataset"))


def is_publisher(user: Any) -> bool:
    return is_curator(user) and user.has_perm("themes.change_dataset")


def is_depositor(user: Any) -> bool:
    """Never a curator too, so whatever is for curators is closed to depositors."""
    may_hand_in = user and user.is_staff and user.has_perm("ingest.add_submission")
    return bool(may_hand_in) and not is_curator(user)


def may_upload(user: Any) -> bool:
    return is_curator(user) or is_depositor(user)


def may_submit(user: Any, dataset: Dataset) -> bool:
    return may_upload(user) and not is_publisher(user) and dataset.created_by_id == user.pk


@dataclass(frozen=True)
class Visible:
    datasets: QuerySet[Dataset]
    campaigns: QuerySet[Campaign]
    jobs: QuerySet[Job]
    events: QuerySet[Event]


def visible_to(user: Any) -> Visible:
    """What an account may see beyond the public site. Every closed route starts from here.

    Without the permission to view or change datasets, it sees those that it uploaded.
    Jobs are their owner's and the administrators'.
    """

    def may_see(model: str) -> bool:
        actions = ("view", "change")
        return user.is_staff and any(user.has_perm(f"themes.{each}_{model}") for each in actions)

    own = user.pk or 0
    datasets, campaigns, jobs = Dataset.objects.all(), Campaign.objects.all(), Job.objects.all()
    events = Event.objects.all()
    if not may_see("dataset"):
        datasets = datasets.filter(created_by=own)
        events = events.filter(dataset_id__in=datasets.values("pk")).exclude(
            action__in=LINK_ACTIONS
        )
    if not may_see("campaign"):
        campaigns = campaigns.filter(
            Q(pk__in=(datasets | Dataset.objects.public()).values("campaign"))
            | Q(pk__in=Assignment.objects.filter(depositor=own).values("idtr"))
        )
    return Visible(
        datasets, campaigns, jobs if user.is_superuser else jobs.filter(owner=own), events
    )

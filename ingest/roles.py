"""A curator looks after the data. An administrator is a superuser, and looks after people too."""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import Group, Permission, User
from django.db.models import QuerySet

from jobs.models import Job
from themes.models import Campaign, Dataset, Event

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


def is_publisher(user: Any) -> bool:
    return is_curator(user) and user.has_perm("themes.change_dataset")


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
        events = events.filter(dataset_id__in=datasets.values("pk"))
    if not may_see("campaign"):
        campaigns = campaigns.filter(
            pk__in=(datasets | Dataset.objects.public()).values("campaign")
        )
    return Visible(
        datasets, campaigns, jobs if user.is_superuser else jobs.filter(owner=own), events
    )

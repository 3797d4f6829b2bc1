"""A file's faults in a few sentences, so that the import can go on with the others."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from jobs.faults import is_full_disk
from jobs.progress import CancelledError

logger = logging.getLogger(__name__)

SHOWN_FAULTS = 3


def said(problems: Sequence[Problem]) -> str:
    texts = [str(replace(each, file="")) for each in problems[:SHOWN_FAULTS]]
    if (more := len(problems) - SHOWN_FAULTS) > 0:
        texts.append(_("Further faults, not listed: {count}").format(count=more))
    return " ".join(dict.fromkeys(texts)).replace("\0", " ")


@dataclass
class Crash:
    text: str = ""


@contextmanager
def explained(name: str) -> Iterator[Crash]:
    """Lets through only what would fail for the next file as well."""
    crash = Crash()
    try:
        yield crash
    except FormatError as error:
        crash.text = said(error.problems)
    except (CancelledError, InterfaceError, OperationalError):
        raise
    except Exception as error:
        if is_full_disk(error):
            raise
        logger.exception("%s could not be imported.", name)
        crash.text = _("The portal failed. Its log has the reason.")

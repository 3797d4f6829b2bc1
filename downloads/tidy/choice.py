"""Which tables a download asks for."""

from downloads.download import ALL_TABLES, Download
from downloads.tidy.models import models_table
from downloads.tidy.readings import readings_table
from downloads.tidy.table import Tidy
from themes.theme import MODELS, READINGS

MAKERS = {READINGS: readings_table, MODELS: models_table}
CHOICES = (*MAKERS, ALL_TABLES)


def tidy_table(download: Download, name: str) -> Tidy:
    return MAKERS[name](download)

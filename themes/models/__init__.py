from themes.models.campaign import Campaign
from themes.models.dataset import Dataset, DatasetFile, Georeference, Status
from themes.models.files import StoredFile
from themes.models.reference import ShiftGrid, Sheet
from themes.registry import all_themes

__all__ = [
    "Campaign",
    "Dataset",
    "DatasetFile",
    "Georeference",
    "Sheet",
    "ShiftGrid",
    "Status",
    "StoredFile",
]

all_themes()  # each theme's module defines its model

from themes.models.campaign import Campaign
from themes.models.dataset import Dataset, DatasetFile, Georeference, RecordFile, Status
from themes.models.files import StoredFile
from themes.models.overview import Overview, OverviewBlock
from themes.models.reference import Sheet, ShiftGrid
from themes.registry import all_themes

__all__ = [
    "Campaign",
    "Dataset",
    "DatasetFile",
    "Georeference",
    "Overview",
    "OverviewBlock",
    "RecordFile",
    "Sheet",
    "ShiftGrid",
    "Status",
    "StoredFile",
]

all_themes()  # each theme's module defines its model

from themes.models.campaign import Campaign
from themes.models.dataset import Dataset, Status, Term
from themes.models.dataset_parts import DatasetFile, Descent, Georeference, NamedLine, RecordFile
from themes.models.digitising import Digitising
from themes.models.document import Document, DocumentStatus, DocumentWords
from themes.models.earth_model import EarthModel, ModelKind, RecordModel
from themes.models.event import Event
from themes.models.files import StoredFile
from themes.models.overview import Overview, OverviewBlock, ZoneMap
from themes.models.reference import Backdrop, ElevationModel, Sheet, ShiftGrid
from themes.models.saved_filter import SavedFilter
from themes.registry import all_themes

__all__ = [
    "Backdrop",
    "Campaign",
    "Dataset",
    "DatasetFile",
    "Descent",
    "Digitising",
    "Document",
    "DocumentStatus",
    "DocumentWords",
    "EarthModel",
    "ElevationModel",
    "Event",
    "Georeference",
    "ModelKind",
    "NamedLine",
    "Overview",
    "OverviewBlock",
    "RecordFile",
    "RecordModel",
    "SavedFilter",
    "Sheet",
    "ShiftGrid",
    "Status",
    "StoredFile",
    "Term",
    "ZoneMap",
]

all_themes()  # each theme's module defines its model

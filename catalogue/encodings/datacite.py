"""DataCite's metadata kernel 4."""

from catalogue.encodings.xml import render_xml
from catalogue.metadata.description import Description, speaking
from themes.site import current_site


def datacite_xml(description: Description) -> str:
    """Until it has a DOI, its identifier is its address."""
    with speaking(description.language):
        return render_xml(
            "datacite.xml",
            it=description,
            publisher=current_site().publisher,
            media_types=dict.fromkeys(each.media_type for each in description.downloads()),
            record_count=sum(description.counts.values()),
        )

"""The headers by which a file is cited."""

from typing import Any

from django.http.response import HttpResponseBase

# Proxies refuse an answer whose headers pass 4 KB.
LONGEST = {"Link": 2500, "Sigeof-As-Of": 100, "Sigeof-Datasets": 500}


def cite(response: HttpResponseBase, *citations: dict[str, Any]) -> None:
    """Each is a `Citation` as JSON. A header that would be too long is left out, never cut."""
    values = {
        "Link": [f'<{each["address"]}>; rel="cite-as"' for each in citations if each["address"]],
        "Sigeof-As-Of": [each["as_of"] for each in citations if each["as_of"]],
        "Sigeof-Datasets": [
            f"{dataset['id']};version={dataset['version']}"
            for each in citations
            for dataset in each["datasets"]
        ],
    }
    for name, items in values.items():
        if 0 < len(text := ", ".join(dict.fromkeys(items))) <= LONGEST[name]:
            response[name] = text

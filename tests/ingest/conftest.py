import pytest

from ingest.report import RefusedError
from tests.archive import run_ingest


@pytest.fixture
def refusal(db):
    """Runs an ingest that must be refused, and gives its report."""

    def run(slug, content, **options):
        with pytest.raises(RefusedError) as caught:
            run_ingest(slug, content, **options)
        return caught.value.report

    return run

import pytest
from matplotlib.figure import Figure


@pytest.fixture
def drawn():
    """Asks for the plots to be rendered."""


@pytest.fixture(autouse=True)
def _unrendered(request, monkeypatch):
    """Rendering takes most of a small run's time, so one test of each plot does it."""
    if "drawn" not in request.fixturenames:
        monkeypatch.setattr(Figure, "savefig", lambda *_args, **_options: None)

import pytest


@pytest.fixture
def blank_plots(monkeypatch):
    """Figures are built but not rendered, which would take most of a small run's time."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _self, path, **_: path.touch())

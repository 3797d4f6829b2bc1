import pytest


@pytest.fixture(autouse=True)
def _coarse_figures(monkeypatch):
    monkeypatch.setattr("processing.dossier.report.figures.DPI", 40)

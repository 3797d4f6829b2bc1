from tests.processing.conftest import blank_plots

__all__ = ["blank_plots"]

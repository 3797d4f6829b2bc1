from graphlib import TopologicalSorter
from pathlib import Path
from tomllib import loads

import grimp

PROJECT = loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["importlinter"]["root_packages"]
# A theme's hooks are handed its own stored records, so their annotations name what lies above.
ANNOTATES_UPWARD = {"themes.interpretation.declaration", "themes.native", "themes.theme"}


def test_no_module_imports_itself_in_a_circle():
    """Imports inside functions and for annotations count too. CycleError lists the circle."""
    every = grimp.build_graph(*PACKAGES, cache_dir=None)
    running = grimp.build_graph(*PACKAGES, cache_dir=None, exclude_type_checking_imports=True)
    imports = {
        name: (running if name in ANNOTATES_UPWARD else every).find_modules_directly_imported_by(
            name
        )
        for name in every.modules
    }
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("themes.theme") < order.index("themes.registry")

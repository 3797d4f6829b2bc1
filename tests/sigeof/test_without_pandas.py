import subprocess
import sys

SCRIPT = """
import sys, django, numpy, pyarrow
django.setup()
pyarrow.array(numpy.array([1.0, numpy.nan]), from_pandas=True)
assert "pandas" not in sys.modules
from geophysics.magnetics.igrf import main_field
assert main_field(-3.7, 40.4, 0, 2020).intensity_nt > 40_000
"""


def test_only_the_igrf_imports_pandas():
    assert subprocess.run([sys.executable, "-c", SCRIPT], check=False).returncode == 0

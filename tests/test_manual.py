"""The manual says what the product does."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import load_command_class

from tests.downloads.opening import gdal
from tests.processing.running import read_csv
from themes.wording.manual import themes_page

ROOT = Path(__file__).parents[1]
PAGES = {
    str(path.relative_to(ROOT)): path
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
every_page = pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)


def shell_blocks(page):
    return re.findall(r"```(?:sh|bash)\n(.*?)```", page.read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_page_of_themes_is_current():
    assert (ROOT / "docs/themes.md").read_text() == themes_page(), "Run scripts/write-theme-docs."


@every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), anchor


def test_every_page_is_linked():
    linked = {
        (page.parent / target).resolve()
        for page in PAGES.values()
        for target in re.findall(r"\]\(([^)#\s]+\.md)", page.read_text())
    }
    assert [name for name, page in PAGES.items() if page.resolve() not in linked] == ["README.md"]


def test_every_command_has_valid_options():
    blocks = (block.replace("\\\n", " ") for page in PAGES.values() for block in shell_blocks(page))
    lines = [line for block in blocks for line in block.splitlines() if line.startswith("sigeof ")]
    assert len(lines) > 20
    for line in lines:
        _sigeof, name, *arguments = shlex.split(re.split(r" [>|&]", line)[0], comments=True)
        if "--help" not in arguments and (ROOT / f"sigeof/management/commands/{name}.py").exists():
            load_command_class("sigeof", name).create_parser("sigeof", name).parse_args(arguments)


def test_the_tutorial_runs(running_portal, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    script = "\n".join(shell_blocks(ROOT / "docs/tutorial.md"))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script.replace("http://127.0.0.1:8000", running_portal.url)],
        cwd=tmp_path,
        env=os.environ
        | {"SIGEOF_HOME": str(running_portal.home), "PATH": path, "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert '"count":144' in done.stdout
    anomalies = [float(row["A1"]) for row in read_csv(tmp_path / "build/reduced/bouguer.csv")]
    assert (min(anomalies), max(anomalies)) == pytest.approx((-72, -60.5), abs=0.5)
    assert "Feature Count: 144" in gdal("ogrinfo", "-so", "-al", tmp_path / "build/stations.gpkg")


def test_the_python_example_runs_without_django(tmp_path):
    (example,) = re.findall(
        r"```python\n(.*?)```", PAGES["docs/stability.md"].read_text(), re.DOTALL
    )
    (tmp_path / "stations.csv").write_text("x,y\n1,2\n")
    code = f"import sys; sys.modules['django'] = None\n{example}"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.startswith("['x', 'y'] 1\n[980205.")

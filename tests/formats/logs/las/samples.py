"""Small LAS files, and reading them from text."""

from formats.logs.las import read_las
from formats.measurements import plain
from formats.source import ReadOptions, Source

CURVES = "DEPT.M : Depth\nGR.API : Gamma\nRT.OHMM : Resistivity"
DATA = "10.0 51.5 3.25\n10.5 -999.25 4.5\n11.0 53.5 5.75"


def las_text(data=DATA, curves=CURVES, well="WELL. S-1 : Name", version="2.0", settings=""):
    """With one line each of `well` and `settings`, and three curves, the data start in line 12."""
    return (
        f"~Version\nVERS. {version} : Version\n{settings}\n"
        f"~Well\nNULL. -999.25 : Null\n{well}\n~Curve\n{curves}\n~A\n{data}\n"
    )


def saved(folder, content, name="well.las"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Source(path, name)


def read_text(folder, content, **options):
    return read_las(saved(folder, content), ReadOptions(**options))


def only_log(folder, content, **options):
    las = read_text(folder, content, **options)
    assert las.problems == []
    (log,) = las.logs
    return log


def columns(table):
    return {each.name: plain(each.values) for each in table}

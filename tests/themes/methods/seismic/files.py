import io
import zipfile

from PIL import Image

from tests.formats.seismic_files import saved


def folder_of(folder, files):
    """`files` maps names to contents."""
    for name, content in files.items():
        saved(folder / "in", name, content)
    return folder / "in"


def tif(width=40):
    stream = io.BytesIO()
    Image.new("1", (width, 20), 1).save(stream, "TIFF", dpi=(300, 300))
    return stream.getvalue()


def native_zip(client, slug, query=""):
    response = client.get(f"/api/v1/themes/{slug}/download.native.zip{query}")
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def native_files(client, slug, query=""):
    """By name, and the README's text."""
    with zipfile.ZipFile(io.BytesIO(native_zip(client, slug, query))) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if name != "SHA256SUMS"}
    readme = files.pop("README.txt")
    return files, " ".join(readme.decode().split())

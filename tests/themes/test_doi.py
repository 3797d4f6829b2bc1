import pytest

from themes.doi import normalise_doi


@pytest.mark.parametrize(
    "pasted",
    [
        " 10.5281/zenodo.123 ",
        "doi:10.5281/zenodo.123",
        "DOI: 10.5281/zenodo.123",
        "DOI 10.5281/zenodo.123",
        "urn:doi:10.5281/zenodo.123",
        "info:doi/10.5281/zenodo.123",
        "doi.org/10.5281/zenodo.123",
        "https://doi.org/10.5281/zenodo.123",
        "doi:https://doi.org/10.5281/zenodo.123/",
        "HTTP://DX.DOI.ORG/10.5281%2Fzenodo.123",
        "https://www.doi.org/doi:10.5281/zenodo.123#files",
        "https://hdl.handle.net/10.5281/zenodo.123?locatt=mode:legacy",
        "https://doi-org.proxy.example.edu/10.5281/zenodo.123",
        "https://resolver.example.org/openurl?id=doi:10.5281/zenodo.123&lang=es",
    ],
)
def test_a_doi_is_found_in_any_resolvers_address(pasted):
    assert normalise_doi(pasted) == "10.5281/zenodo.123"


def test_the_suffix_is_kept_whole():
    old = "10.1130/0091-7613(1990)018<0812:LAMIIC>2.3.CO;2"
    assert normalise_doi(old) == old
    assert normalise_doi(f"https://doi.org/{old}".replace("<", "%3C").replace(">", "%3E")) == old
    assert normalise_doi("https://doi.org/10.1000/a/10.1000/b") == "10.1000/a/10.1000/b"
    assert normalise_doi(" ") == ""


@pytest.mark.parametrize(
    "text", ["pending", "https://zenodo.org/records/123", "10.5281", "doi.org"]
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="not a DOI"):
        normalise_doi(text)

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.themes.site.examples import BRANDED, PORTUGAL, SHEETS_AND_AREAS, site_file
from themes.site.reading import read_site

WHOLE = PORTUGAL + SHEETS_AND_AREAS


def test_a_site_without_a_territory_serves_spain(tmp_path):
    site = read_site(site_file(tmp_path, "\ufeff" + BRANDED.replace("\n", "\r\n")))
    assert site.territory.is_spain
    assert site.url("/campaigns/7/") == "https://geodados.example.org/campaigns/7/"
    assert site.contact.email == "dados@example.org"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"GeoDados"', "GeoDados", "not TOML.*line 1"),
        ("[colours]", "[colors]", "colors is not a known key. Write colours."),
        ("https://geodados.example.org", "geodados.example.org", "address is .*scheme"),
        ("geodados.example.org", "example.org/dados", "address is .*host alone"),
        ("#1b4332", "green", "colours.brand is 'green'. Write"),
        ("#2d6a4f", "#777777", "colours.accent .*contrast of 4.48"),  # WCAG's own example
        ('name = "Serviço Geológico de Exemplo"', "", "publisher.name is missing"),
        ("dados@example.org", "dados", "contact.email is 'dados'"),
        ("https://www.example.org/aviso-legal", "aviso.html", "pages.legal .*No such file"),
        ("[colours]", 'logo = "logo.gif"\n[colours]', "logo is .*ends in .svg"),
        ("[colours]", '[catalogue]\nlicence = "CC BY"\n[colours]', "catalogue.licence .*CC BY 4.0"),
        ("[colours]", '[catalogue]\nlanguage = "por"\n[colours]', "catalogue.language .* pt,"),
        ("[colours]", '[catalogue]\nhigh_value = "no"\n[colours]', "high_value .*true or false"),
        ("= 3763", "= 4326", "continente.epsg is 4326. That is WGS 84"),
        ("= 3763", "= 2263", "continente.epsg .*in metres"),
        ("= 3763", "= 99", "continente.epsg .*no such CRS"),
        ("= 3763", '= "3763"', "continente.epsg .*as a number"),
        ("[-17.5, 32.2, -16.0, 33.3]", "[32.2, -17.5, 33.3, -16]", "madeira.epsg .*a longitude"),
        ("[-17.5, 32.2, -16.0, 33.3]", "[-17.5, -16, 33.3]", "madeira.box .*west, south"),
        ("regions.madeira", "regions.world", "regions.world is a name that the portal keeps"),
        ('"Portugal"', '"Portugal"\nview = [36, -10, 42, -6]', "view .*none of the regions"),
        ('"FOLHA"', '"SHEET"', "sheets.code is 'SHEET'.*FOLHA, NOME"),
        ('"distritos.geojson"', '"site.toml"', "areas.file .*geojson"),
    ],
)
def test_a_fault_is_named_with_its_key_and_remedy(tmp_path, old, new, said):
    assert old in WHOLE
    with pytest.raises(ImproperlyConfigured, match=f"SIGEOF_SITE .*{said}"):
        read_site(site_file(tmp_path, WHOLE.replace(old, new, 1)))

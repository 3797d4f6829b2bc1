from tests.formats.logs.las.samples import las_text, only_log
from themes.shared.wells.tracks import tracks_plots

TOPS = "~Tops_Definition\nTOPT.F :\nTOPB.F :\nTOPN. : {S}\n~Tops_Data\n0 0 Upper\n10 0 Lower"


def spec_of(folder, content):
    (plot,) = tracks_plots(only_log(folder, content), "")
    return plot.spec


def test_resistivities_share_a_logarithmic_track_right_of_the_gamma_ray(tmp_path):
    curves = "DEPT.M :\n16N.ohmm :\nRstP.ohm :\nGR.cps :\nAF90.OHM-M :\nSP.mV :"
    spec = spec_of(tmp_path, las_text("1 2 3 4 5 -999.25\n2 3 4 5 6 -999.25", curves))
    tracks = [([c["name"] for c in each["curves"]], each["log"]) for each in spec["tracks"]]
    assert tracks == [(["GR"], False), (["16N", "AF90"], True), (["RstP"], True)]


def test_a_filler_does_not_set_the_scale(tmp_path):
    data = "\n".join(f"{n} {-2324.28 if n < 6 else n}" for n in range(12))
    spec = spec_of(tmp_path, las_text(data, "DEPT.M :\nGAMN.API :"))
    assert spec["tracks"][0]["curves"][0]["range"] == [6, 11]


def test_lithology_codes_become_named_beds_from_the_top_down(tmp_path):
    block = "#INICIO_LITOLOGIA\n# 7=Limos\n# 8=Margas\n#FIN_LITOLOGIA"
    spec = spec_of(tmp_path, las_text("5 9\n4 -999.25\n3 8\n2 7\n1 7", "DEPT.M :\nTESTD. :", block))
    assert spec["columns"][0]["intervals"] == [
        [1, 2.5, "Limos"],
        [2.5, 3.5, "Margas"],
        [4.5, 5, "9"],
    ]


def test_tops_take_the_unit_of_the_log_and_reach_the_next(tmp_path):
    spec = spec_of(tmp_path, las_text(well=TOPS, version="3.0"))
    assert spec["columns"][0]["intervals"] == [[0, 3.048, "Upper"], [3.048, 11, "Lower"]]

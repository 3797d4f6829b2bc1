import json

import numpy as np
import pytest

from themes.shared.curve_plot import Axis, Curve, Panel, curves, steps


def plot_of(*series):
    return curves("Title", [Panel(Axis("Period", "s", log=True), Axis("Depth", "m"), series)])


def test_a_plot_is_plain_json_with_null_for_a_gap():
    plot = plot_of(Curve("xy", np.array([1, 2]), [np.nan, 4], y_low=[0, 3], y_high=[np.inf, 5]))
    (curve,) = json.loads(json.dumps(plot.spec, allow_nan=False))["panels"][0]["curves"]
    assert (curve["x"], curve["y"], curve["y_high"]) == ([1, 2], [None, 4], [None, 5])


def test_steps_hold_each_value_from_top_to_bottom():
    (curve,) = plot_of(steps("Model", [0, 5], [5, 20], [100, 10])).spec["panels"][0]["curves"]
    assert (curve["x"], curve["y"]) == ([100, 100, 10, 10], [0, 5, 5, 20])


def test_arrays_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="differ in length"):
        plot_of(Curve("xy", [1, 2], [3]))

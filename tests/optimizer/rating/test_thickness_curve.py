from lagwise.inputs.read import read_study
from lagwise.optimizer.design import check_line
from lagwise.optimizer.rating.evaluator import Evaluator
from lagwise.optimizer.rating.thickness_curve import curve_of


def test_a_thinner_existing_layer_is_ruled_out_only_under_the_critical_radius():
    tube = {"outer diameter": 4, "temperature": 80, "insulation": "slab", "thickness": 20, "outside h": 5}
    sheets = {"Lines": [tube | {"retrofit": "yes"}], "Materials": [{"name": "slab", "k": 0.045}]}
    line = read_study(sheets, "check").rows[0].line
    curve = curve_of(Evaluator(line), check_line(line).rating)
    assert curve.broken.any()
    assert (curve.broken > 0).tolist() == (curve.outer_radius < 0.045 / 5).tolist()

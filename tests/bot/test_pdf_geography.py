import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from bot.depot.sample import sample_problem
from bot.pdf.geography import Geography, bow, spread
from bot.pdf.route_map import BORDER
from planner.problem import Place
from planner.roads import Roads


def test_the_map_keeps_true_distances():
    problem = sample_problem()
    drawn = squareform(pdist(Geography.of(problem).points))
    assert drawn == pytest.approx(Roads.of(problem).km / problem.detour, abs=0.01)


def test_a_sketch_recovers_the_layout_from_the_distances_alone():
    km = Roads.of(sample_problem()).km
    sketch = Geography.of(sample_problem().model_copy(update={"depot": Place(), "km": km}))
    assert not sketch.surveyed
    assert np.corrcoef(pdist(sketch.points), squareform(km, checks=False))[0, 1] > 0.999


def test_pins_on_one_spot_are_parted_inside_the_frame_and_the_depot_stays():
    pins = spread(np.full((20, 2), float(BORDER)), gap=20, size=(300, 200))
    assert pdist(pins).min() > 19
    assert ((pins > 0) & (pins < (300, 200))).all()
    assert pins[0] == pytest.approx((BORDER, BORDER), abs=0.1)


def test_a_line_bends_only_for_a_pin_in_its_way():
    start, end, near, far = np.array([(0.0, 0), (100, 0), (50, 2), (50, 40)])
    assert bow(start, end, np.array([start, end, far]), clearance=9).tolist() == [50, 0]
    control = bow(start, end, np.array([start, end, near]), clearance=9)
    assert np.hypot(*((start + 2 * control + end) / 4 - near)) >= 9

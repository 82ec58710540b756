import numpy as np
import openmdao.api as om
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import hybrid_mdao as hm
from tests.problems import branin_problem, solved

DRIVERS = {
    "evolutionary": hm.EvolutionaryDriver,
    "genetic": hm.GeneticDriver,
    "annealing": hm.AnnealingDriver,
    "particle_swarm": hm.ParticleSwarmDriver,
    "pattern_search": hm.PatternSearchDriver,
}
ON_CELLS = ["evolutionary", "genetic", "annealing"]
each_driver = pytest.mark.parametrize("name", DRIVERS)


def huddle(seen, count=5):
    """Devices that all want to stand at (35, 35) in a square of 80."""

    class Pull(om.ExplicitComponent):
        def setup(self):
            self.add_input("x", np.linspace(1, 79, count))
            self.add_input("y", np.full(count, 79.0))
            self.add_output("f")

        def compute(self, inputs, outputs):
            seen.append(np.stack([inputs["x"], inputs["y"]]))
            outputs["f"] = np.hypot(*(seen[-1] - 35)).sum()

    problem = om.Problem(reports=False)
    problem.model.add_subsystem("pull", Pull(), promotes=["*"])
    for axis in "xy":
        problem.model.add_design_var(axis, lower=0, upper=80)
    problem.model.add_objective("f")
    return problem


@pytest.mark.parametrize("name", ON_CELLS)
def test_cell_drivers_find_the_cross_and_score_no_layout_twice(name):
    seen = []
    assert solved(huddle(seen), DRIVERS[name](cell_size=10))["f"] == pytest.approx(40)
    layouts = [frozenset(map(tuple, layout.T)) for layout in seen[1:-1]]
    assert len(set(layouts)) == len(layouts)
    assert {len(layout) for layout in layouts} == {5}


@pytest.mark.parametrize("name", ON_CELLS)
def test_cells_smaller_than_the_spacing_still_keep_it(name):
    seen = []
    solved(huddle(seen), DRIVERS[name](cell_size=4, min_spacing=11, max_evaluations=300))
    assert min(pdist(layout.T).min() for layout in seen) >= 11


def test_the_swarm_is_drawn_towards_the_best():
    driver = hm.ParticleSwarmDriver(
        population=30, inertia=0.7, own_pull=1.4, swarm_pull=1.4, max_iterations=150
    )
    assert solved(huddle([], 2), driver)["f"] < 0.01


def test_pattern_search_closes_in_to_the_spacing():
    """Two devices 10 apart on a line through the target are at a total distance of 10."""
    assert solved(huddle([], 2), hm.PatternSearchDriver(min_spacing=10, include_start=False))[
        "f"
    ] == pytest.approx(10, abs=0.3)


@each_driver
def test_a_wind_layout_on_irregular_ground(name):
    case = hm.load_case(
        "wind-layout", {"optimize": {"driver": name, "max_evaluations": 130}, "design": {"n_turbines": 24}}
    )
    result, site_area = hm.run(case, save=False), hm.build_problem(case).study.site_area.polygons
    points = np.c_[result.design["x"], result.design["y"]]
    assert site_area.buffer(1e-3).contains(shapely.multipoints(points))
    assert pdist(points).min() >= case.wind.min_spacing - 1e-3
    assert (result.status, result.run["evaluations"]) == ("budget", 130)
    assert len(result.tables["convergence"]) > 1


@each_driver
def test_a_seed_fixes_the_answer(name):
    def best(seed):
        cells = {"cell_size": 5} if name in ON_CELLS else {}
        return list(
            solved(huddle([]), DRIVERS[name](seed=seed, max_evaluations=150, **cells)).driver.best.point
        )

    assert best(1) == best(1) != best(2)


def test_problems_that_do_not_suit_are_refused():
    with pytest.raises(hm.InputError, match="just the positions"):
        solved(branin_problem(), hm.GeneticDriver())
    with pytest.raises(hm.InputError, match="5 devices but only 4 cells"):
        solved(huddle([]), hm.GeneticDriver(cell_size=40))


@each_driver
@pytest.mark.parametrize("include_start", [True, False])
def test_a_search_goes_on_from_the_given_layout(name, include_start):
    seen, given = [], np.array([[35, 25, 45, 35, 35], [35, 35, 35, 25, 55]])
    problem, cells = huddle(seen), {"cell_size": 10} if name in ON_CELLS else {}
    few = {"population": 4} if name in ("evolutionary", "genetic", "particle_swarm") else {}
    problem.driver = DRIVERS[name](max_evaluations=12, include_start=include_start, **cells, **few)
    problem.setup()
    problem["x"], problem["y"] = given
    problem.run_driver()
    most_kept = max((cdist(given.T, layout.T).min(axis=1) < 1).sum() for layout in seen[1:-1])
    assert (most_kept >= 3) == include_start

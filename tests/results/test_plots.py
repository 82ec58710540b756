import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import hybrid_mdao as hm
from hybrid_mdao import plots

DRAWN_FROM = {
    "codesign": "site_map wind_rose energy_losses dispatch battery_health cash_flow cost_split "
    "monthly revenue sensitivities",
    "hybrid-layout": "site_map alternatives flicker_map dispatch loss_history parameter_history convergence "
    "convergence_bands",
    "wind-layout": "site_map energy_rose",
    "land-mix": "firm_energy firm_power availability_trade_off distributions",
    "floating-wind": "site_map cost_split wind_rose",
    "wave-array": "site_map",
    "made-up": "weather_years starts turbine_choices wake_models",
}
PAIRS = [(run, name) for run, names in DRAWN_FROM.items() for name in names.split()]


def axes(**options):
    return Figure().add_subplot(**options)


def call(name, result, *ax):
    return getattr(plots, name)({"runs": [result]} if name == "convergence_bands" else result, *ax)


def test_no_public_plot_is_left_untested():
    assert {name for _, name in PAIRS} == set(plots.__all__)


@pytest.mark.parametrize(("run", "name"), PAIRS)
def test_a_plot_draws_on_the_given_axes_and_nowhere_else(stored, made_up, run, name):
    result = made_up if run == "made-up" else stored(run)
    figure = Figure(figsize=(13, 4.8), dpi=40)
    other, ax = figure.subplots(1, 2)
    before = dict(mpl.rcParams), pyplot.get_fignums()
    assert call(name, result, ax) is ax
    assert (dict(mpl.rcParams), pyplot.get_fignums()) == before
    assert figure.axes[:2] == [other, ax]
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    coloured = np.ptp(np.asarray(canvas.buffer_rgba())[..., :3], axis=2) > 30
    left, right = np.array_split(coloured, 2, axis=1)
    assert right.sum() > 5
    assert not left.any()


@pytest.mark.parametrize("name", sorted(set(plots.__all__) - {"site_map"}))
def test_a_result_without_the_table_is_refused_before_a_figure_opens(stored, name):
    before = pyplot.get_fignums()
    with pytest.raises(hm.InputError, match=r"wave_array result has no table '\w+' to draw\. Give a"):
        call(name, stored("wave-array"))
    assert pyplot.get_fignums() == before


def test_bad_arguments_are_named(stored, made_up):
    plant = stored("codesign")
    for message, draw in {
        "no week 53.*1 to 52": lambda: plots.dispatch(plant, axes(), week=53),
        "no week 0": lambda: plots.dispatch(plant, axes(), week=0),
        "'aep' or 'npv'": lambda: plots.weather_years(made_up, axes(), metric="irr"),
        "'wind' or 'sun'": lambda: plots.distributions(stored("land-mix"), axes(), resource="rain"),
        "not str.*load_result": lambda: plots.cost_split("results", axes()),
        "one ordinary": lambda: plots.cash_flow(plant, axes(projection="polar")),
        "lists of results": lambda: plots.convergence_bands([plant], axes()),
    }.items():
        with pytest.raises(hm.InputError, match=message):
            draw()


def test_the_pictures_agree_with_the_figures(stored):
    plant = stored("codesign")
    assert plots.cash_flow(plant, axes()).lines[0].get_ydata()[-1] == pytest.approx(
        plant.metrics["npv"] / 1e6
    )
    parts = [bar.get_width() for bar in plots.cost_split(plant, axes()).patches]
    assert sum(parts) == pytest.approx(plant.metrics["capex"] / 1e6)
    delivered = plots.energy_losses(plant, axes()).patches[-1].get_width()
    assert delivered == pytest.approx(plant.metrics["aep"] / 1e3, rel=1e-3)
    assert plots.revenue(plant, axes()).patches[-1].get_width() == pytest.approx(
        plant.metrics["dispatch_profit"] / 1e6
    )
    months = sum(bar.get_height() for bar in plots.monthly(plant, axes()).patches)
    assert months == pytest.approx((plant.metrics["wind_aep"] + plant.metrics["solar_aep"]) / 1e3)
    sold = plots.dispatch(plant, axes(), week=2).patches[-1].get_data().values
    np.testing.assert_array_equal(sold, plant.tables["operation"]["sold_power"][168:336])


def test_an_east_wind_points_right_and_stacks_its_speeds(made_up):
    made_up.tables["wind_rose"] = pd.DataFrame(
        {"direction": [0, 0, 90, 90], "speed": [0, 5, 0, 5], "frequency": [0.1, 0, 0.3, 0.6]}
    )
    rose = plots.wind_rose(made_up, axes(projection="polar"))
    tips = {shape.get_label(): shape.get_xy()[7] for shape in rose.patches}
    assert tips["0 to 5"] == pytest.approx([np.pi / 2, 30])
    assert tips["5 or more"] == pytest.approx([np.pi / 2, 90])
    right, up = rose.transData.transform(tips["5 or more"]) - rose.transData.transform((0, 0))
    assert right > 100 * abs(up)


@pytest.mark.parametrize("shared", [False, True])
def test_the_site_map_is_to_scale(stored, shared):
    ax = plots.site_map(stored("codesign"), Figure().subplots(1, 2, sharex=shared, sharey=shared)[0])
    ax.figure.draw_without_rendering()
    east, north = np.diff(ax.transData.transform([(0, 0), (1000, 1000)]), axis=0)[0]
    assert east == pytest.approx(north, rel=0.01)


def test_bars_of_nothing_are_left_out(made_up):
    made_up.units["revenue"] = "EUR"
    made_up.tables |= {
        "operation": pd.DataFrame(),
        "revenue": pd.DataFrame({"item": ["Battery", "Unserved load"], "revenue": [7e6, -3.0]}),
        "sensitivities": pd.DataFrame({"item": ["Battery", "Interest rate"], "npv_change": [-1e6, 0.0]}),
    }
    assert [label.get_text() for label in plots.revenue(made_up, axes()).texts] == ["7.00", "7.00"]
    assert [label.get_text() for label in plots.sensitivities(made_up, axes()).texts] == ["-1.00"]


def test_the_names_on_a_map_cover_neither_each_other_nor_a_turbine(made_up):
    def rectangle(west, east):
        return pd.DataFrame({"x": [west, east, east, west], "y": [0, 0, 3000, 3000], "ring": 0})

    made_up.tables = {
        "ground": rectangle(0, 3000),
        "exclusions": rectangle(1300, 1700).assign(exclusion=0, name="Main road"),
        "layout": pd.DataFrame({"x": [1290], "y": [1500]}),
        "dwellings": pd.DataFrame({"name": ["School", "Mill"], "x": [500, 600], "y": [-450, -450]}),
    }
    ax = plots.site_map(made_up, axes())
    ax.figure.draw_without_rendering()
    boxes = {text.get_text(): text.get_window_extent() for text in ax.texts}
    assert not boxes["School"].overlaps(boxes["Mill"])
    assert not boxes["Main road"].contains(*ax.transData.transform((1290, 1500)))

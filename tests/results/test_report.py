import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import hybrid_mdao as hm
from hybrid_mdao.results.pages.catalog import page_for
from hybrid_mdao.results.readable import format_quantity
from hybrid_mdao.results.summary import verdict
from tests.made_plants import plant

SCREENS = {"desktop": {"width": 1280, "height": 720}, "phone": {"width": 390, "height": 844}}


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the dev extra")
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if found is None:
        pytest.skip("neither Chromium nor Chrome is installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found)


@pytest.mark.parametrize("screen", SCREENS)
@pytest.mark.parametrize(("run", "pictures"), [("codesign", 10), ("hybrid-layout", 9)])
def test_a_report_works_in_a_browser(browser, stored, run, pictures, screen):
    result, size = stored(run), SCREENS[screen]
    page, requests, errors = browser.new_page(viewport=size, offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", errors.append)
    page.goto(address := (result.folder / "report.html").as_uri())

    assert page.title() == page.inner_text("h1") == result.name
    assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * pictures
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert not errors
    assert f"{result.design['n_turbines']} turbines" in " ".join(page.inner_text("#answer").split())
    assert format_quantity("aep", result.metrics["aep"], "MWh") in page.inner_text(".cards")
    link = page.get_by_role("link", name="N2 diagram").first
    for part in (page.locator("#answer"), page.locator(".cards"), link):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= size["height"]
    if screen == "desktop":
        link.click()
        page.wait_for_selector("svg g#n2elements *", state="attached")
        assert page.url == (result.folder / "n2.html").as_uri()
    page.close()


def test_the_verdict_tells_what_happened(stored):
    too_close = stored("floating-wind")
    assert verdict(too_close).label == "Infeasible"
    assert "apart, not 200 m" in verdict(too_close).text
    assert "<b>Infeasible.</b>" in (too_close.folder / "report.html").read_text(encoding="utf-8")
    assert verdict(stored("wave-array")).label == "Evaluated"
    assert "Every possible design" in verdict(stored("land-mix")).text
    search = stored("hybrid-layout")
    assert verdict(search).label == "Not converged"
    assert verdict(replace(search, violations=["there is no room."])).label == "Infeasible"
    assert "before it found a feasible" in verdict(replace(search, status="interrupted", tables={})).text


@pytest.mark.parametrize(
    ("name", "value", "unit", "text"),
    [
        ("cost_per_power", 9_800_400, "USD/MW", "9.800 million USD/MW"),
        ("npv", -770_399.4, "EUR", "-770,399 EUR"),
        ("power", 0.030531, "MW", "30.53 kW"),
        ("aep", 1_175_618, "MWh", "1,176 GWh"),
        ("battery_energy", 200, "MWh", "200 MWh"),
        ("irr", 0.164, "", "16.4 %"),
        ("boundary_violation", -1.5e-13, "m", "0 m"),
    ],
)
def test_figures_read_well(name, value, unit, text):
    assert format_quantity(name, value, unit) == text


@pytest.mark.parametrize(
    ("overrides", "label", "tone", "text"),
    [
        ({}, "The project pays", "good", "real discount rate of 7 %"),
        ({"generators__park__capex": 4e6}, "The project does not pay", "bad", "NPV is -"),
        (
            {"design__park_size": 0, "finance__one_off_costs": [{"year": 1, "cost": 1.07e6}]},
            "Nothing is built",
            "bad",
            "one-off costs, make its NPV -1",
        ),
        (
            {"market__delivery": {"demand": 60, "price": 80, "penalty": 10}},
            "The project pays",
            "caution",
            "misses its delivery obligation",
        ),
    ],
)
@pytest.mark.usefixtures("blank_pictures")
def test_the_verdict_on_the_project_is_apart_from_the_search(overrides, label, tone, text):
    result = hm.evaluate(plant(**overrides), "out")
    project, html = page_for(result).verdict, Path("out/report.html").read_text(encoding="utf-8")
    assert (project.label, project.tone, verdict(result).tone) == (label, tone, "neutral")
    assert text in project.text
    assert f'id="answer" class="{tone}"' in html
    assert not [name for name in ("battery_hours", "wake_loss", "min_dscr") if f"<code>{name}</code>" in html]


def test_rates_read_as_percent_and_a_year_without_debt_has_no_dscr():
    result = hm.evaluate(plant(finance__debt={"fraction": 0.6, "rate": 0.05, "years": 10}), save=False)
    tables = {table.title: table.columns for table in page_for(result).tables}
    inputs = dict(zip(tables["Inputs"]["Key"], tables["Inputs"]["Value"], strict=True))
    assert (inputs["finance.debt.fraction"], inputs["finance.debt.rate"]) == ("60 %", "5 %")
    assert [bool(text) for text in tables["Debt and equity"]["DSCR"]] == [False] + [True] * 10 + [False] * 15


def test_the_headline_rounds_once_and_keys_keep_their_spelling():
    design = {"park_size": 100, "battery_power": 20, "battery_hours": 70.1754 / 20}
    result = hm.evaluate(plant(design=design), save=False)
    assert "20 MW and 70.18 MWh" in page_for(result).design
    assert verdict(replace(result, violations=["min_dscr is 1."])).text.startswith("min_dscr is 1.")

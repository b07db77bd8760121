"""The reports in headless Chromium, with no network."""

import json
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

import tendonfem
from tendonfem.cli.main import main

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@contextmanager
def opened(browser, folder, **options):
    """The page and `results.json`. Any console message, dialogue or request fails the test."""
    context = browser.new_context(offline=True, **options)
    page, faults, address = context.new_page(), [], (folder / "report.html").as_uri()
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request",
        lambda each: each.url.startswith((address, "data:", "blob:")) or faults.append(each.url),
    )
    page.goto(address)
    yield page, json.loads((folder / "results.json").read_text(encoding="utf-8"))
    context.close()
    assert faults == []


def rows(table):
    return table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    )


def picture(page):
    return page.evaluate("document.getElementById('view-canvas').toDataURL()")


def step_through(page, stages):
    page.wait_for_selector("#view.ready")
    page.locator("#view-frame").fill("0")
    pictures = []
    for index, stage in enumerate(stages):
        for step in stage["steps"]:
            assert page.inner_text("#view-title").startswith(f"Stage {index}")
            state = page.inner_text("#view-state")
            assert state.startswith(f"{len(step['broken_strands'])} of ")
            assert f", {step['force_kN']:.1f} kN" in state
            assert ("not stable" in state) == (step is not stage["steps"][-1])
            pictures.append(picture(page))
            page.click("#view-next")
    assert len(set(pictures)) == len(pictures) > 1


def test_a_run_shows_its_saved_numbers_at_every_step(browser, cascade_folder):
    with opened(browser, cascade_folder) as (page, saved):
        assert any(len(stage["steps"]) > 2 for stage in saved["stages"])
        step_through(page, saved["stages"])
        assert page.inner_text("#view-state").endswith("the tendon has failed")
        summary = rows(page.locator("#summary"))
        forces = [f"{stage['force_kN']:.1f}" for stage in saved["stages"]]
        assert [row[3] for row in summary] == forces[: len(summary)]
        assert [row[2:] for row in rows(page.locator("table", has_text="Bending frequencies"))] == [
            [f"{hertz:.2f}" for hertz in stage["frequencies_Hz"]]
            for stage in saved["stages"]
            if not stage["failed"]
        ]
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def test_each_control_changes_the_3d_view(browser, cascade_folder):
    with opened(browser, cascade_folder) as (page, _):
        page.wait_for_selector("#view.ready")
        pictures = [picture(page)]
        for control, value in (("field", "strain_used"), ("grout", "hidden"), ("scale", "20")):
            page.select_option(f"#view-{control}", value)
            pictures.append(picture(page))
        page.hover("#view-canvas")
        page.mouse.down()
        page.mouse.move(300, 300)
        page.mouse.up()
        assert len({*pictures, picture(page)}) == 5
        page.click("#view-reset")
        assert picture(page) == pictures[-1]


def test_solids_add_the_cut_the_mesh_and_the_grouts_stress(browser, mixed_folder):
    with opened(browser, mixed_folder) as (page, _):
        page.wait_for_selector("#view.ready")
        pictures = [picture(page)]
        for switch in ("smooth", "mesh"):
            page.click(f"#view-{switch}")
            pictures.append(picture(page))
        page.select_option("#view-grout", "lengthwise")
        for field in ("axial_stress", "grout_shear", "grout_principal", "grout_strength_used"):
            page.select_option("#view-field", field)
            pictures.append(picture(page))
        assert len(set(pictures)) == 7
        assert page.inner_text("#view-where").startswith("Cut along the axis")


def test_the_slice_moves_along_the_tendon(browser, mixed_folder):
    with opened(browser, mixed_folder) as (page, _):
        page.wait_for_selector("#view.ready")
        page.select_option("#view-field", "grout_shear")
        assert "idealisation of perfect bond" in page.inner_text("#view-note")
        section = "document.getElementById('view-section').toDataURL()"
        pictures = [picture(page), page.evaluate(section)]
        for place in ("0", "3", "8"):
            page.locator("#view-slice").fill(place)
            pictures += [picture(page), page.evaluate(section)]
        assert len(set(pictures)) == 8
        page.uncheck("#view-sliced")
        assert [picture(page), page.evaluate(section)] == pictures[:2]


def test_html_in_a_title_is_text(browser, cascade_folder):
    with opened(browser, cascade_folder) as (page, saved):
        assert "<script>" in saved["title"]
        assert page.title() == page.inner_text("h1") == saved["title"]
        assert page.locator("#bold").count() == 0


def test_print_and_a_browser_without_scripts_get_a_still(browser, cascade_folder):
    with opened(browser, cascade_folder, viewport={"width": 673, "height": 900}) as (page, _):
        page.wait_for_selector("#view.ready")
        assert not page.is_visible(".still")
        page.emulate_media(media="print")  # 673 px is A4 inside its margins
        assert page.is_visible(".still")
        assert not page.is_visible("#view-frame")
        assert page.evaluate("document.documentElement.scrollWidth") <= 673
    with opened(browser, cascade_folder, java_script_enabled=False) as (page, _):
        assert page.is_visible(".still")


def test_the_validation_report(browser, tmp_path):
    measured = tmp_path / "made-up.csv"
    measured.write_text("broken,force (kN),f7\n0,1111,130\n2,999,\n")
    out = tmp_path / "out"
    main(["validate", "--model", "beam", "--measured", str(measured), "--out", str(out)])
    assert (out / "report.html").stat().st_size < 15e6
    with opened(browser, out) as (page, saved):
        main_run = saved["variants"]["plastic, large displacements"]
        step_through(page, main_run["stages"])
        for column, run in enumerate(saved["variants"].values(), 1):
            shown = [row[column] for row in rows(page.locator("#summary"))]
            assert shown == [f"{stage['force_kN']:.1f}" for stage in run["stages"]]
        verdicts = [row[-1] for row in rows(page.locator("table", has_text="Verdict"))]
        assert sorted(verdicts) == sorted(each["verdict"] for each in saved["comparisons"])
        assert page.locator(".warnings li").all_inner_texts() == saved["warnings"] != []
    points = (out / "charts" / "force.csv").read_text().splitlines()
    assert f"force_kN,the user's measurements,{2 / 7},999.0" in points
    points = (out / "charts" / "reference-frequencies.csv").read_text().splitlines()
    assert [line for line in points if "user" in line] == [
        "f7_Hz,the user's measurements,0.0,130.0"
    ]


def test_the_sweep_report(browser, tmp_path):
    grid = {"stressing": [0.8], "degree": [0.11], "corroded_share": [0, 1]}
    case = tendonfem.load_case("lee-kang").replace(sweep=grid, analysis={"rupture": "mean"})
    tendonfem.report(tendonfem.sweep(case, "beam", workers=1).save(tmp_path))
    with opened(browser, tmp_path) as (page, saved):
        (row,) = rows(page.locator("#summary"))
        counts = [(case["critical_breaks"], case["breaks_to_loss"]) for case in saved["cases"]]
        assert row[2:] == [f"{fails}" + f" ({lost})" * (lost != fails) for fails, lost in counts]
        assert page.locator("figure img").count() > 0

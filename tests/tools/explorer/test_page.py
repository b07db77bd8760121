"""The explorer in headless Chromium."""

import json
import threading

import pytest
from playwright.sync_api import expect

import tendonfem
from tendonfem.analyses.tendon import precompile, states
from tendonfem.cli.main import main
from tendonfem.runtime.errors import ConvergenceError
from tendonfem.tools.explorer.function import explorer_at
from tendonfem.tools.explorer.verdict import assessed_margins
from tests.tools.explorer.tab import CHROMIUM, PATIENCE, Tab

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
OPPOSITE_PAIRS = [8, 14, 11, 17, 9, 15, 12, 18, 10, 16, 13, 19]


def run_command(case_file):
    out = case_file.with_suffix("")
    assert main(["run", str(case_file), "--no-pictures", "--out", str(out)]) == 0
    return json.loads((out / "results.json").read_text(encoding="utf-8"))


def assert_shows(tab, stage, free_length=0):
    hertz = [f"{frequency:.2f}" for frequency in stage["frequencies_Hz"]]
    assert tab.text("#force") == f"{stage['free_lengths'][free_length]['force_kN']:.1f} kN"
    assert tab.text("#broken") == f"{stage['broken']} of {len(stage['strands'])}"
    assert tab.rows("#frequencies")[0][1:] == hertz[:4]
    assert tab.rows("#free-length-table")[free_length][2] == ", ".join(hertz)
    assert [row[4:] for row in tab.rows("#strand-table")] == [
        [f"{each['void_force_kN']:.1f}", "–" if each["broken"] else f"{each['strain_used']:.1%}"]
        for each in stage["strands"]
    ]


def test_break_until_failure_undo_mistype_and_download(open_tab, tmp_path):
    tab, statuses, pictures = open_tab(), [], set()
    tab.use("corrode", 2)
    for strand in OPPOSITE_PAIRS:
        tab.use("break", strand)
        statuses.append(tab.status)
        pictures.add(tab.picture)
        if tab.status == "failed":
            break
    assert (statuses[0], statuses[-1], len(pictures)) == ("holds", "failed", len(statuses))
    assert (tab.text("#force"), tab.text("#margin")) == ("0.0 kN", "none")
    failed = run_command(tab.download("#download-case", tmp_path))
    assert [stage["failed"] for stage in failed["stages"]].index(True) == len(statuses)
    for step in failed["stages"][-1]["steps"][-2::-1]:
        tab.press("#previous")
        assert (tab.status, tab.text("#broken")) == (
            "cascade",
            f"{len(step['broken_strands'])} of 19",
        )

    tab.press("#undo")
    assert tab.status == statuses[-2]
    force = tab.text("#force")
    tab.enter("Length", "20 kg")
    assert tab.problem("Length").startswith("'kg' does not convert to m")
    assert tab.text("#force") == force
    tab.press("#undo")
    assert (tab.problem("Length"), tab.text("#force")) == ("", force)
    tab.press("#undo")
    tab.press("#undo")

    case_file = tab.download("#download-case", tmp_path)
    assert_shows(tab, run_command(case_file)["stages"][-1])
    case = tendonfem.load_case(case_file)
    assert (case.damage.law, case.damage.degree) == ("pit", (0.1,))
    assert tab.text("#margin") == f"{assessed_margins(case)[0][-1] * 1e3:.2f} mm"
    tab.press("#reset")
    assert tab.text("#broken") == "0 of 19"


def test_a_click_acts_on_the_stage_on_show(open_tab):
    tab = open_tab()
    tab.use("break", 8)
    margin = tab.text("#margin")
    tab.use("break", 14, 11)
    assert tab.text("#margin") < margin
    tab.press("#previous")
    tab.press("#previous")
    assert tab.text("#margin") == margin
    tab.use("break", 1)
    assert [row[0] for row in tab.rows("#strand-table") if row[1] == "cut"] == ["1", "8"]
    tab.press("#mend-all")
    assert tab.text("#broken") == "0 of 19"


def test_the_cautious_margin_overrules_a_kinder_case(open_tab):
    """With no grade the case's steel ruptures at 6% strain, and that of the margin at 3.5%."""
    start = tendonfem.load_case("box-girder").replace(damage={"breaks": OPPOSITE_PAIRS[:7]})
    with explorer_at(start, port=0) as address:
        tab = open_tab(at=address)
        assert tendonfem.run(start).breaks_to_loss is None
        assert (tab.status, tab.text("#margin")) == ("doubtful", "none")
        assert "3.5% strain; the pictures follow the case, with 6.0%" in tab.text("#margin-basis")


def test_a_cascade_plays_step_by_step(open_tab):
    tab = open_tab(motion="no-preference")
    tab.page.clock.install(time=0)
    tab.page.clock.pause_at(60)
    tab.enter("Strands", "4")
    tab.use("break", 1, 3)
    assert (tab.status, tab.text("#broken")) == ("cascade", "2 of 4")
    tab.page.clock.run_for(5000)
    assert (tab.status, tab.text("#broken-note")) == ("failed", "2 cut, 2 ruptured")


def test_loss_of_force_is_shown_short_of_failure(open_tab, tmp_path):
    tab = open_tab()
    tab.enter("Void length", "10")
    tab.enter("Strands", "7")
    tab.use("break", 2)
    assert tab.status == "holds"
    tab.use("break", 5)
    assert (tab.status, tab.text("#margin")) == ("lost", "none")
    result = tendonfem.run(tab.download("#download-case", tmp_path))
    assert (result.breaks_to_loss, result.failed) == (2, False)


def test_us_units_and_a_deviator(open_tab, tmp_path):
    tab = open_tab()
    tab.page.check("#units [value=US]")
    tab.enter("Length", "100")
    tab.press("#add-deviator")
    tab.enter("Position", "200")
    assert tab.problem("Position") == "200 ft is outside the tendon; give 1.558 to 98.44 ft"
    assert tab.page.is_visible("#refused")
    tab.enter("Position", "3 m")
    assert tab.page.get_by_label("Position").input_value() == "9.8425 ft"
    tab.use("break", 8, 14)
    saved = run_command(tab.download("#download-case", tmp_path))
    spans = saved["stages"][-1]["free_lengths"]
    assert [span["end_m"] for span in spans] == pytest.approx([3, 30.48])
    assert tab.text("#force") == f"{spans[1]['force_kN'] / 4.448222:.1f} kip"
    tab.page.check("#units [value=SI]")
    assert_shows(tab, saved["stages"][-1], free_length=1)
    tab.press("text=Remove")
    assert len(tab.rows("#free-length-table")) == 1


def test_no_convergence_is_not_failure(open_tab, monkeypatch):
    def diverge(*_, **__):
        raise ConvergenceError("the residual grew")

    tab = open_tab()
    tab.enter("Length", "21")  # a tendon that no other test shares
    monkeypatch.setattr(states, "equilibrate", diverge)
    for change in (lambda: tab.use("break", 8), lambda: tab.enter("Length", "22")):
        change()
        assert tab.status == "unsolved"
        assert "not a tendon failure" in tab.text("#explanation")
        assert [tab.text(f"#{name}") for name in ("force", "broken", "margin")] == ["–"] * 3
        assert tab.rows("#strand-table") == tab.rows("#frequencies") == []
        assert "the residual grew" in tab.text("#warnings")
        tab.press("#undo")
        assert tab.status == "holds"


def test_a_margin_that_does_not_converge_leaves_the_forces_on_show(open_tab, monkeypatch):
    def diverge(*_):
        raise ConvergenceError("the residual grew")

    tab = open_tab()
    monkeypatch.setattr("tendonfem.tools.explorer.verdict._margin", diverge)
    tab.use("break", 8)
    assert (tab.status, tab.text("#broken")) == ("holds", "1 of 19")
    assert (tab.text("#margin"), tab.text("#margin-note")) == ("–", "did not converge")


def test_the_keyboard_alone(open_tab):
    tab = open_tab()

    def tab_to(selector):
        for _ in range(40):
            tab.page.keyboard.press("Tab")
            if tab.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".strand")
    tab.key("Enter", "ArrowRight", "c", "c", "ArrowLeft", "ArrowLeft", "b")
    rows = tab.rows("#strand-table")
    assert [row[:3] for row in rows if row[1:3] != ["whole", "–"]] == [
        ["1", "cut", "–"], ["2", "partly broken", "20.0%"], ["5", "cut", "–"],
    ]  # fmt: skip
    assert tab.text("#readout") == "Strand 5: cut"
    tab.key("m", "Control+z", "Control+z")
    assert tab.text("#broken") == "1 of 19"
    tab_to("#previous")
    tab.key("Enter")
    assert tab.text("#event") == "Stage 0: grouted, then corroded"
    tab_to("[name='tendon.strands']")
    tab.key("7", "Tab")
    assert tab.text("#broken") == "0 of 7"


def test_tabs_keep_their_own_state_and_text_stays_text(open_tab, tmp_path):
    one, other = open_tab(), open_tab()
    title = '<img id="x" src=x onerror=alert(1)> "A" \\ ../é'
    one.enter("Name", title)
    one.use("break", 8)
    other.use("break", 1, 2)
    one.page.reload()
    one.settle()
    assert (one.text("#broken"), other.text("#broken")) == ("1 of 19", "2 of 19")
    assert (one.text("h1"), other.text("h1")) == (title, "Example tendon")
    assert tendonfem.load_case(one.download("#download-case", tmp_path)).title == title
    one.enter("Length", title)
    assert "<img" in one.problem("Length")
    assert one.page.locator("#x").count() == 0


def test_it_fits_a_laptop_and_a_tablet(open_tab):
    page = open_tab().page
    in_sight = {1280: ("#section-card", "#view-card"), 768: ("#section-card", "#charts")}
    for width, height in ((1280, 720), (1024, 768), (768, 1024)):
        page.set_viewport_size({"width": width, "height": height})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        drawings = page.locator("main .drawing:not(#elevation-card *)").all()
        assert min(part.bounding_box()["height"] for part in drawings) > 90
        # A click and its answer need no scrolling. The 3D view's room comes from the charts.
        for name in in_sight.get(width, ()):
            box = page.locator(name).bounding_box()
            assert box["y"] + box["height"] <= height


def test_cancel_stops_a_mixed_solve(open_tab, workers, wait_until):
    tab = open_tab()
    tab.use("break", 8, 14)
    tab.page.click("#solve")
    expect(tab.page.locator(".notice")).to_contain_text("Solving with mixed")
    (worker,) = wait_until(workers)
    tab.use("break", 11)  # the page stays live meanwhile
    tab.page.click("text=Cancel")
    tab.page.wait_for_selector(".notice", state="detached")
    assert not worker.is_running()
    assert (tab.text("#model"), tab.text("#broken")) == ("beam model", "3 of 19")


@pytest.mark.study
def test_a_mixed_solve_and_its_report(open_tab, tmp_path):
    pytest.importorskip("gmsh")
    tab = open_tab()
    tab.enter("Strands", "7")
    tab.enter("Duct diameter", "60")
    tab.use("break", 2)
    tab.page.click("#solve")
    tab.page.wait_for_selector("#model.mixed")
    pictures = {tab.picture}
    for choice, value in (("#field", "grout_shear"), ("#grout", "lengthwise")):
        tab.page.select_option(choice, value)
        pictures.add(tab.picture)
    tab.page.check("#mesh")
    assert len(pictures | {tab.picture}) == 4
    assert tab.text("#view-note").startswith("Cut along the axis")
    saved = run_command(tab.download("#download-case", tmp_path))
    assert saved["input"]["analysis"]["model"] == "mixed"
    assert_shows(tab, saved["stages"][-1])
    report = tab.download("#download-report", tmp_path).read_text(encoding="utf-8")
    assert "mixed model" in report
    assert tab.text("#force").removesuffix(" kN") in report
    tab.press("#undo")
    assert tab.text("#model") == "beam model"


@pytest.mark.study
def test_the_report_downloads(open_tab, tmp_path):
    tab = open_tab()
    tab.enter("Strands", "7")
    tab.use("break", 2)
    report = tab.download("#download-report", tmp_path)
    assert report.name == "example-tendon.html"
    assert tab.text("#force").removesuffix(" kN") in report.read_text(encoding="utf-8")


def test_the_choice_of_bond_reaches_the_case_and_can_be_taken_back(open_tab, tmp_path):
    tab = open_tab()
    tab.use("break", 8, 9)
    perfect = tab.text("#force")
    expect(tab.page.get_by_label("Bond stress")).to_be_hidden()
    tab.page.get_by_label("Bond", exact=True).select_option("frictional")
    tab.settle()
    tab.enter("Bond stress", "2")
    case = tendonfem.load_case(tab.download("#download-case", tmp_path))
    assert case.bond.stress == 2e6
    assert tab.text("#force") == f"{tendonfem.run(case).stages[-1].force / 1e3:.1f} kN" != perfect
    tab.page.get_by_label("Bond", exact=True).select_option("perfect")
    tab.settle()
    assert tab.text("#force") == perfect


def test_the_elevation_labels_the_void_and_each_deviator(open_tab):
    tab = open_tab()
    tab.press("#add-deviator")
    labels = tab.page.locator("#elevation text").all_text_contents()
    assert labels == ["Deviator 1, 12.7 m", "Void of 0.4 m, from 5 m"]


def test_the_page_works_where_site_storage_is_blocked(browser, address):
    page = browser.new_page()
    page.add_init_script(
        """for (const name of ["localStorage", "sessionStorage"])
          Object.defineProperty(window, name, { get() { throw new DOMException("denied"); } });"""
    )
    page.goto(address)
    tab = Tab(page)
    tab.settle()
    tab.use("break", 8)
    assert tab.text("#broken") == "1 of 19"
    page.close()


def test_the_page_shows_the_first_start_while_it_compiles(browser, monkeypatch):
    may_finish = threading.Event()

    def halfway(progress):
        progress(precompile.ACTIVITY, 50, 100)
        may_finish.wait(PATIENCE / 1e3)

    monkeypatch.setattr(precompile, "precompile", halfway)
    with explorer_at(None, port=0) as address, browser.new_page() as page:
        page.goto(address)
        expect(page.locator("#explanation")).to_contain_text("compiling", timeout=PATIENCE)
        assert page.locator("#explanation progress").evaluate("bar => bar.position") == 0.5
        may_finish.set()
        Tab(page).settle()
        assert page.text_content("#broken") == "0 of 19"

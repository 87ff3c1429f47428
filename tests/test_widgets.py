"""Each widget in a real JupyterLab. With GAITBOOK_SCREENSHOTS=1 these tests renew the site's screenshots."""

import os
import sys

import nbformat
import pytest
from lab import ask, click_point, jupyterlab, run_all
from notebooks import NBS
from playwright.sync_api import expect

import gaitbook as gb

pytestmark = pytest.mark.xdist_group("lab")
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with jupyterlab(sys.executable, folder) as address:
        yield folder, address


@pytest.fixture
def show(page, server):
    def open_widget(name, making, plots):
        source = f"import gaitbook as gb\nrec = gb.simulate_walk(seed=0)\nw = {making}\nw"
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel),
            server[0] / f"{name}.ipynb",
        )
        run_all(page, server[1](f"{name}.ipynb"))
        expect(page.locator(".js-plotly-plot")).to_have_count(plots)
        return page.locator(".jp-OutputArea-output .widget-vbox").first

    yield open_widget
    assert page.outside == []


def screenshot(page, widget, name):
    if os.environ.get("GAITBOOK_SCREENSHOTS"):
        page.mouse.move(0, 0)
        page.wait_for_timeout(1500)
        widget.screenshot(path=NBS / "images" / f"{name}.png")


def test_chooser_in_jupyterlab(page, show):
    widget = show("chooser", "gb.choose_clusters(rec)", 4)
    widget.get_by_role("slider").focus()
    for count in (11, 12):
        page.keyboard.press("ArrowRight")
        expect(widget).to_contain_text(f"n_clusters={count}")
    expect(widget).to_contain_text("cut into 12 clusters")
    click_point(page, 1, 3.2, 0.3)
    expect(widget).to_contain_text("landmark=(3, 'end')")
    assert ask(page, "w.model.n_clusters, w.model.landmark.code, w.model.landmark.edge") == "(12, 3, 'end')"
    screenshot(page, widget, "chooser")


def test_grouper_in_jupyterlab(page, show, model):
    widget = show("grouper", "gb.group_states(gb.fit(rec))", 3)
    firsts = model.structure.first_columns
    click_point(page, 0, firsts[2], 4, axes="2")
    expect(widget).to_contain_text(f"regroup({firsts[:2] + firsts[3:]})")
    widget.get_by_label("is called").fill("right push-off")
    page.keyboard.press("Enter")
    expect(page.locator(".js-plotly-plot").nth(2)).to_contain_text("1 right push-off")
    assert ask(page, "w.model.n_states, w.model.structure.names[0]") == f"({len(firsts) - 1}, 'right push-off')"
    screenshot(page, widget, "grouper")
    widget.get_by_role("button", name="Reset").press("Enter")
    expect(widget).to_contain_text(f"regroup({firsts})")
    widget.get_by_role("button", name="Undo").click()
    expect(widget).to_contain_text("names={1: 'right push-off'}")


def test_explorer_in_jupyterlab(page, show):
    widget = show(
        "explorer", "gb.explore(gb.fit(rec).compare(gb.simulate_walk(60, seed=1, change=gb.Change(range(20, 24)))))", 3
    )
    expect(widget).to_contain_text("departs in shape")
    screenshot(page, widget, "explorer")
    click_point(page, 0, 7, 4)
    expect(widget).to_contain_text("State 4 (left mid-stance, right early swing) in cycle 7")
    assert ask(page, "w.cycle.value, w.state.value") == "(7, 4)"


def test_a_choice_without_cycles_keeps_the_last_model(walk):
    rec = walk.between(0, 30).select("left_foot.acc")
    rec.data.iloc[1000:1003] += 300  # a knock, which gets a code of its own
    chooser = gb.choose_clusters(rec, channels="left_foot.acc")
    chooser.count.value = 30
    before, code = chooser.model, chooser.code
    chooser.landmark.value = chooser.landmark.options[-1][1]
    assert "Too few cycles" in chooser.message.value and chooser.count.value == 30
    assert chooser.model is before and chooser.code == code and "channels='left_foot.acc'" in code


def test_the_grouper_warns_of_empty_states_and_keeps_names(model, tmp_path):
    grouper = gb.group_states(model.regroup([1]))
    grouper.controls.name.value = "<i>it's</i>"
    rare = int((model.alignment.durations > 0).mean().iloc[1:-1].idxmin())
    for column in (rare, rare + 1):
        grouper.controls.column.value = column
        grouper.controls.toggle.click()
    assert "State 2 is empty" in grouper.message.value and "<i>" not in grouper._code.value
    exec(grouper.code, names := {"model": model})
    assert gb.load(names["model"].save(tmp_path / "m.gait")).structure.names == ("<i>it's</i>", "", "")
    grouper.controls.undo.click()
    assert grouper.model.n_states == 2


def test_the_explorer_works_without_a_three_axis_sensor(walk):
    model = gb.fit(walk, channels="left_knee.flexion")
    explorer = gb.explore(model.compare(walk.between(0, 20)))
    explorer.cycle.value = 3
    assert repr(explorer.canvas) == "Canvas(2 figures)" and "Cycle 3" in explorer.summary.value

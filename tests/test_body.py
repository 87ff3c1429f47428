"""The foot's path, and saying what changed in the body's terms."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import real_life
from scoring import turned
from test_cli import check_page, run
from test_store import VERSION_1

import gaitbook as gb
from gaitbook.learning.differences import DAY_TO_DAY, FOLLOW_LENGTH, limit_for
from gaitbook.learning.movement import steady_curves
from gaitbook.reports.coaching import comparison_report
from gaitbook.strides.path import ANCHORS

pytestmark = pytest.mark.slow


def feet(duration=30, **options):
    return gb.simulate_walk(duration, **options).select(
        "left_foot.acc", "left_foot.gyr", "right_foot.acc", "right_foot.gyr"
    )


@pytest.fixture(scope="module")
def baseline():
    return gb.fit(feet(90))


@pytest.mark.parametrize(("person", "fs"), [(0, 100), (1, 200), (2, 60), (3, 100)])
def test_the_path_on_the_simulator_at_any_mounting_and_without_units(person, fs):
    walk = gb.simulate_walk(30, person=person, fs=fs)
    rec = walk.select("left_foot.acc", "left_foot.gyr")
    spin = turned(rec.select("acc"), 120, np.random.default_rng(person)).data / 9.80665
    rates = np.radians(turned(rec.select("gyr"), 120, np.random.default_rng(person)).data)
    result = gb.spatiotemporal(gb.Recording(spin.join(rates), fs))
    assert "in g" in " ".join(result.notes) and "in rad/s" in " ".join(result.notes)
    rows = result.strides.dropna(subset="stride_length")
    heel, pitch = walk.select("left_heel").data.to_numpy(), walk.data["left_foot.pitch"].to_numpy()
    flat = np.minimum(rows[["start", "stop"]].to_numpy() + round(0.27 * fs), len(walk) - 1)
    near = rows.stop.to_numpy()[:, None] + np.arange(-fs // 10, fs // 10)
    true = {
        "stride_length": 100 * np.linalg.norm(heel[flat[:, 1]] - heel[flat[:, 0]], axis=1),
        "strike_angle": pitch[near].max(axis=1) - pitch[flat[:, 0]],
        "rise": 0,
        "turn": 0,
    }
    assert len(rows) > 20 and all(np.abs(rows[name] - values).mean() < 1 for name, values in true.items())


def test_markers_and_sensors_agree_and_a_treadmill_changes_nothing():
    walk = gb.simulate_walk(30)
    names = ["stride_length", "strike_angle", "toe_off_angle", "clearance", "circumduction"]
    on_belt = walk.select("pos").data.apply(lambda x: x - 1.1 * np.arange(3000) / 100 if x.name.endswith("x") else x)
    sensors, *markers = (
        gb.spatiotemporal(rec).used[names].mean()
        for rec in (feet(), walk.select("pos"), gb.Recording(on_belt, 100, units="m"))
    )
    assert all(np.abs(each - sensors).max() < 1 for each in markers)


@pytest.mark.parametrize("fault", ["clipped", "no rest"])
def test_a_stride_that_cannot_be_trusted_has_no_value_and_a_reason(fault):
    rec = feet()
    if fault == "clipped":
        rec.data["left_foot.gyr_y"] = rec.data["left_foot.gyr_y"].clip(-250, 250)
    else:
        rec.data.loc[1000:1500, "left_foot.gyr_z"] += 200
    result = gb.spatiotemporal(rec)
    doubted = result.strides.query("path_note == @fault and stop < 2900")
    assert len(doubted) >= 3 and set(doubted.foot) == {"left"} and doubted.stride_length.isna().all()
    assert doubted.stride_time.notna().all() and fault in " ".join(result.notes)


def test_a_turn_stays_out_of_the_steady_step_widths():
    widths = gb.spatiotemporal(gb.simulate_walk(60, turns=[30])).used.step_width
    assert widths.min() > 0.8 * widths.median() and widths.count() > 70


def test_curves_are_in_step_wherever_the_foot_was_calmest(trials):
    for trial in ("1Reg", "FBIC"):
        pitch = steady_curves(gb.spatiotemporal(trials["pp10", trial][0]), "right_foot")[:, :, 3]
        assert np.mean(np.abs(pitch.argmax(axis=1) - ANCHORS[2]) <= 2) > 0.9


def test_cv_and_symmetry():
    summary = gb.spatiotemporal(feet(change=gb.Change.strike_angle("all", 10))).summary.set_index(["variable", "foot"])
    left, right = summary.loc["strike_angle"].itertuples()
    assert left.symmetry == right.symmetry == pytest.approx(200 * (left.mean - right.mean) / (left.mean + right.mean))
    assert left.symmetry > 25 and 1 < summary.cv["stride_time", "left"] < 3


def test_states_are_described_by_the_true_contacts(walk, model, tmp_path):
    named = gb.load(model.regroup(n_states=8, names={2: "mine"}).save(tmp_path / "me.gait"))
    assert named.structure.caption(2).startswith("2 mine (left ") and named.structure.title(2) == "2 mine"
    for state, legs in named.structure.summary().legs.items():
        for foot, doing in zip(("left", "right"), legs.split(", ")):
            down = walk.data[f"{foot}_foot.contact"][named.states == state].mean()
            assert " to " in doing or (down < 0.5) == ("swing" in doing), legs


@pytest.mark.parametrize(
    ("change", "measure", "foot", "size", "words"),
    [
        (gb.Change.strike_angle("all", 8), "strike_angle", "left", 8, "The left foot landed with the toes 8° higher."),
        (gb.Change.strike_angle("all", -6, "right"), "strike_angle", "right", -6, "toes 6° lower"),
        (gb.Change.clearance("all", 3, "right"), "clearance", "right", 3, "The right foot swung 3 cm higher."),
    ],
)
def test_a_lasting_change_is_sized_and_said(baseline, change, measure, foot, size, words):
    result = baseline.compare(later := feet(seed=1, change=change))
    top = result.differences.iloc[0]
    assert (top.measure, top.foot, top.changed) == (measure, foot, True) and top.difference == pytest.approx(
        size, abs=0.6
    )
    assert result.differences.equals(gb.differences(baseline, later)) and words in " ".join(result.in_words())
    assert not result.differences.query("foot != @foot and measure == @measure").changed.any()
    assert words.lower().strip(".") in " ".join(gb.disparity(later, baseline).in_words()).lower()


def test_a_passing_change_shows_through_a_lasting_one_and_a_turn_is_no_headline(baseline):
    changes = [gb.Change.strike_angle("all", 8), gb.Change.clearance(range(10, 14), 3, "right")]
    result = baseline.compare(feet(60, seed=1, change=changes, turns=[45]))
    said, top = result.in_words(), result.episodes.iloc[0]
    assert "toes 8° higher" in said[0] and "turns" in said[-1]
    assert (top.kind, top.measure, top.foot, top.strides) == ("change", "clearance", "right", 4)
    assert top.difference == pytest.approx(3, abs=0.5) and any("For four strides" in line for line in said)
    quiet = baseline.compare(feet(60, seed=2, turns=[30], pauses=[(0, 5)]))
    assert "change" not in set(quiet.episodes.kind) and quiet.in_words()[0].startswith("Over the whole walk, no")


def test_a_moderate_lasting_change_makes_no_episodes(model):
    changes = [gb.Change.strike_angle("all", 8), gb.Change.clearance(range(20, 24), 2, "right")]
    episodes = model.compare(gb.simulate_walk(60, seed=3, turns=[45], change=changes)).episodes
    assert episodes.query("kind == 'change'")[["measure", "foot"]].to_numpy().tolist() == [["clearance", "right"]]


def test_own_days_set_the_limit():
    def limit(degrees):
        days = [feet(15, seed=k, change=gb.Change.strike_angle("all", each)) for k, each in enumerate(degrees)]
        row = gb.differences(days, feet(15, seed=9)).query("measure == 'strike_angle' and foot == 'left'").iloc[0]
        return row.detectable, row.basis

    steady, reference, erratic = limit([0, 0, 0, 0]), limit([0]), limit([-4, 3, 0, 5])
    assert steady[0] < reference[0] < erratic[0] / 2 and (steady[1], reference[1]) == ("4 own days", "reference")


@pytest.mark.parametrize("n_days", [3, 5])
def test_own_days_that_vary_far_more_than_the_reference_raise_few_alarms(n_days):
    people = np.random.default_rng(n_days).normal(0, 5, (3000, n_days + 1))
    alarms = [abs(days[0] - days[1:].mean()) > limit_for(days[1:], 1, 0, n_tests=1) for days in people]
    assert 0.03 < np.mean(alarms) < 0.062


def test_a_short_walk_a_lower_back_and_mixed_sensors():
    short, slower = gb.simulate_walk(8), gb.simulate_walk(9, seed=1, stride_time=1.4)
    for before, after in (
        (short, slower),
        (short.select("waist"), slower.select("waist")),
        (short, slower.select("wrist")),
    ):
        rows = gb.differences(before, after).query("measure == 'stride_time'")
        assert (
            rows.changed.all() and rows.difference.tolist() == pytest.approx([0.23] * len(rows), abs=0.06) and len(rows)
        )


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (lambda rec: ([], rec), {}, "empty"),
        (lambda rec: (rec.data, rec), {}, "recording or a model"),
        (lambda rec: (rec.select("left_foot"), rec.select("right_foot")), {}, "in common"),
        (lambda rec: (rec, rec), {"day_to_day": {"mood": 1}}, "choose from"),
        (lambda rec: (rec, rec), {"alpha": 2}, "alpha"),
    ],
)
def test_refusals(arguments, options, cause):
    with pytest.raises(gb.GaitbookError, match=cause):
        gb.differences(*arguments(feet(12)), **options)


def test_practice_follows_the_measures(baseline):
    days = [feet(15, seed=k, change=gb.Change.strike_angle("all", 4 * k)) for k in range(4)]
    for result in (gb.practice(days), gb.practice(days, baseline)):
        rows = result.measures.query("measure == 'strike_angle' and foot == 'left'")
        assert rows.difference.tolist() == pytest.approx([0, 4, 8, 12], abs=0.8) and rows.changed.tolist()[::2] == [
            False,
            True,
        ]
        assert result.plot().data and result.plot("clearance").data


def test_sem_and_mdc_recover_a_known_noise():
    rng = np.random.default_rng(0)
    values = rng.normal(0, 10, (600, 1)) + rng.normal(0, 2, (600, 3)) + [0, 0, 3]
    trials = pd.DataFrame(values).rename_axis(index="person", columns="day").stack().rename("x").reset_index()
    consistent, agreeing = (gb.reliability(trials, "x", kind=kind) for kind in ("consistency", "agreement"))
    assert (consistent.sem, agreeing.sem) == pytest.approx((2, np.sqrt(4 + 3)), rel=0.05)
    assert (np.abs(values[:, 1] - values[:, 0]) < consistent.mdc).mean() == pytest.approx(0.95, abs=0.025)


def test_a_saved_model_keeps_its_strides_and_an_old_one_says_what_it_lacks(model, tmp_path):
    again, later = gb.load(model.save(tmp_path / "me.gait")), gb.simulate_walk(20, seed=1)
    assert again.strides.strides.equals(model.strides.strides) and again.strides.summary.equals(model.strides.summary)
    assert gb.differences(again, later).equals(gb.differences(model, later))
    assert again.compare(later).plot_movement("left_leg").frames and again.strides.events.plot().data
    old = gb.load(VERSION_1)
    result = old.compare(old.recording)
    assert old.strides is None and "format version 1" in comparison_report(result).findings[0]
    with pytest.warns(gb.GaitbookWarning, match="lacks its strides' measures"):
        assert "stride_time" in set(result.differences.measure)


def test_the_picture_plays_and_names_stay_text(page, tmp_path):
    name = "<b>x</b>"
    model = gb.fit(gb.simulate_walk(40), n_states=1, names=[name])
    later = replace(gb.simulate_walk(20, seed=1, change=gb.Change.strike_angle("all", 10)), name=name)
    check_page(page, comparison_report(model.compare(later)).write(tmp_path))
    assert page.locator("h2").nth(1).inner_text() == "The movement" and page.locator("b").count() == 0
    shoe = page.locator(".plotly-graph-div").first
    before = shoe.evaluate("plot => plot._fullData[0].x[0]")
    shoe.locator(".updatemenu-button").click()
    page.wait_for_function(f"document.querySelector('.plotly-graph-div')._fullData[0].x[0] != {before}")
    assert name in "".join(shoe.locator("text").all_text_contents()) and not page.errors


def test_the_command_compares_short_walks(tmp_path):
    feet(9).to_csv(tmp_path / "a.csv")
    feet(9, seed=1, change=gb.Change.strike_angle("all", 9)).to_csv(tmp_path / "b.csv")
    done = run("compare", "a.csv", "b.csv", "--out", "out", cwd=tmp_path)
    assert (
        "toes 9° higher" in done.stdout and "too short" in done.stdout and (tmp_path / "out/differences.csv").exists()
    )


def test_the_real_experiment_opens_with_the_toes(trials):
    result = gb.fit(trials["pp10", "1Reg"][0]).compare(trials["pp10", "FBIC"][0])
    assert "landed with the toes" in comparison_report(result).findings[0] and "higher" in result.in_words()[0]


def test_real_stride_lengths(trials):
    errors = real_life.length_errors()
    walking, other = errors[errors.walking].error.abs(), errors[~errors.walking].error.abs()
    assert walking.median() <= 2.2 and walking.mean() <= 4 and walking.notna().mean() >= 0.9 and other.mean() <= 15
    assert real_life.feet_disagree(trials).mean() <= 0.02


def test_strike_angles_against_the_cameras(trials):
    table = real_life.strike_angle_changes(trials)
    assert len(table) == 13 and (table["first 50"] - table["cameras"]).abs().mean() <= 1.6
    large = table[table["cameras"] >= 8]
    assert len(large) == 4 and (large["changed"] | large["changed at equal length"]).all()


def test_another_day(data):
    retests = real_life.retests("H")
    assert real_life.day_to_day(retests) == pytest.approx(
        {name: DAY_TO_DAY[name] for name in list(DAY_TO_DAY)[:8]}, rel=0.1
    )
    tables = pd.concat(gb.differences(*pair) for pair in retests.values()).dropna()
    sizes = tables.groupby("measure")[["beyond_length", "difference"]].agg(np.linalg.norm)
    assert (sizes.beyond_length / sizes.difference).to_dict() == pytest.approx(FOLLOW_LENGTH, rel=0.1)
    same, different = real_life.called_changed(retests)
    assert len(same) == 13 and same.sum() <= 2 and different.mean() >= 0.8

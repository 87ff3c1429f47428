"""Imperfect sensors: what the data can show is mended, the rest is named, and nothing false gets through."""

import warnings
from dataclasses import replace

import imperfect
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation
from test_cli import check_page, run

import gaitbook as gb
from gaitbook.reports.coaching import comparison_report
from gaitbook.reports.findings import model_report, profile_report, stride_report
from gaitbook.sensors import checked as checking

pytestmark = pytest.mark.slow

FOOT = ("left_foot.acc", "left_foot.gyr")
FEET = (*FOOT, "right_foot.acc", "right_foot.gyr")


def with_added(rec, sensor, values):
    axes = rec.select(sensor).channels
    return replace(rec, data=rec.data.assign(**(rec.data[axes] + values)))


def with_times(rec, sensor, factor):
    axes = rec.select(sensor).channels
    return replace(rec, data=rec.data.assign(**(rec.data[axes] * factor)))


def late(rec, samples):
    shifted = rec.select("right_foot").data.shift(samples)
    return replace(rec, data=rec.data.assign(**shifted).dropna(), truth=None)


def length(rec):
    return gb.spatiotemporal(rec).used.stride_length.mean()


def verdicts(rec, verdict="doubtful"):
    return gb.check(rec).query("verdict == @verdict")


@pytest.fixture(scope="module")
def feet():
    return gb.simulate_walk(40, pauses=[(0, 4)]).select(*FEET)


@pytest.mark.parametrize("seed", range(6))
def test_any_offset_at_any_mounting_is_found_with_or_without_standing(seed):
    rng = np.random.default_rng(seed)
    pauses = [(0, 3)] if seed % 2 else []
    rec = gb.simulate_walk(40, person=seed, stride_time=rng.uniform(1, 2.2), pauses=pauses).select(*FOOT)
    mounting, offset = Rotation.random(rng=rng).as_matrix(), rng.normal(0, 5, 3)
    rec = replace(rec, data=pd.DataFrame(rec.data.to_numpy() @ np.kron(np.eye(2), mounting), columns=rec.channels))
    biased = with_added(rec, "gyr", offset)
    before = biased.data.copy()
    (row,) = verdicts(biased, "mended").itertuples()
    assert row.check == "offset" and row.value == pytest.approx(np.linalg.norm(offset), abs=0.5)
    assert ("standing" in row.note) == bool(pauses) and row.note in gb.fit(biased).rhythm.notes
    assert length(biased) == pytest.approx(length(rec), rel=0.005) and biased.data.equals(before)


@pytest.mark.parametrize(
    "pauses", [[(start, start + 20) for start in range(0, 1200, 200)], []], ids=["stands", "walks"]
)
def test_an_offset_that_drifts_is_followed(pauses):
    rec = gb.simulate_walk(1200, fs=50, stride_time=1.6, pauses=pauses).select(*FOOT)
    drifting = with_added(rec, "gyr", np.linspace([2, -4, 0], [-2, 4, 1], len(rec)))
    found, true = (gb.spatiotemporal(each).used.set_index("start").stride_length for each in (drifting, rec))
    errors = (found / true - 1).dropna()
    assert errors.groupby(errors.index // 10_000).mean().abs().max() < 0.02
    assert "drifts" in verdicts(drifting, "mended").note.item()


def test_another_days_offset_is_no_change_of_gait(feet):
    model = gb.fit(with_added(feet, "left_foot.gyr", [5, -5, 5]), channels="gyr")
    later = gb.simulate_walk(30, seed=1, pauses=[(0, 4)]).select(*FEET)
    same, other = (model.compare(with_added(later, "left_foot.gyr", offset)) for offset in ([5, -5, 5], [-6, 6, 0]))
    assert np.allclose(same.cycles.score, other.cycles.score, atol=0.05) and not other.differences.changed.any()


@pytest.mark.parametrize("fault", imperfect.FAULTS)
def test_a_fault_is_named_and_what_it_spoils_is_withheld(feet, fault):
    plant, words = imperfect.FAULTS[fault]
    (foot,) = imperfect.feet_of({(): feet.select(*FOOT)}).values()
    result = gb.spatiotemporal(plant(foot))
    assert verdicts(foot).empty and words in verdicts(plant(foot)).note.iloc[0] and words in " ".join(result.notes)
    assert not {"stride_length", "strike_angle", "clearance", "turn", "rise"} & set(result.strides)
    assert "withheld" in result.missing["stride_length"] and "distance_traveled" not in result.totals
    assert ("stride_time" in result.strides) == ("rate" not in words) == ("cadence" in result.totals)
    assert result.used.pct_stance.mean() == pytest.approx(62, abs=3) and "stairs" not in set(result.strides.reason)


def test_a_long_gap_or_few_strides_switch_off_no_check():
    rec = with_added(gb.simulate_walk(60).select(*FOOT), "gyr", [0, 6, 0])
    with_gap = replace(rec, data=rec.data.mask(pd.Series(rec.data.index // 2000 == 1), axis=0))
    for each in (with_gap, rec.between(0, 6)):
        assert verdicts(each, "mended").value.item() == pytest.approx(6, abs=0.3)
        assert "sampling rate" in set(verdicts(replace(each, fs=50)).check)


def test_a_reversed_axis_is_not_taken_for_an_offset():
    table = gb.check(with_times(gb.simulate_walk(30).select(*FOOT), "gyr", [1, -1, 1]))
    assert "as x, -y, z" in table.note[0] and "mended" not in set(table.verdict)


def test_a_steady_curve_is_not_taken_for_an_offset():
    circling = gb.simulate_walk(30, curve=12).select(*FOOT)
    assert verdicts(circling, "mended").empty and gb.spatiotemporal(circling).strides.turn.median() > 12


@pytest.mark.parametrize("axis", "xyz")
def test_an_empty_axis_is_doubted_and_the_other_foot_is_measured(feet, axis):
    rec = replace(feet, data=feet.data.assign(**{f"left_foot.gyr_{axis}": np.nan}))
    assert verdicts(rec).sensor.tolist() == ["left_foot.gyr"] and length(rec) == pytest.approx(length(feet), rel=0.01)


def test_no_distance_is_made_from_a_few_strides_or_a_dead_foot(feet):
    true, right = gb.spatiotemporal(feet).totals["distance_traveled"], feet.select("right_foot").channels
    died = replace(feet, data=feet.data.assign(**feet.data[right].iloc[:1500]))
    assert gb.spatiotemporal(died).totals["distance_traveled"] == pytest.approx(true, rel=0.02)
    rates = feet.select("gyr").data
    narrow = replace(feet, data=feet.data.assign(**rates.clip(-250, 250)))
    assert "distance_traveled" in gb.spatiotemporal(narrow).missing and "clipping" in set(verdicts(narrow).check)


def test_one_doubtful_foot_costs_only_its_own_path(feet):
    true, found = gb.spatiotemporal(feet), gb.spatiotemporal(with_times(feet, "right_foot.gyr", 0.5))
    left, right = (found.strides.query("foot == @side") for side in ("left", "right"))
    assert np.allclose(left.stride_length, true.strides.query("foot == 'left'").stride_length, equal_nan=True)
    assert set(right.path_note) == {"doubtful sensor"} and right.stride_time.notna().all()
    assert found.totals == pytest.approx(true.totals, rel=0.02)


@pytest.mark.parametrize(
    ("sensor", "factor", "unit"), [("gyr", np.radians(1), "rad/s"), ("acc", 1 / 9.80665, "g"), ("acc", 102, "mg")]
)
def test_a_wrong_stated_unit_is_mended(feet, sensor, factor, unit):
    wrong = with_times(feet, sensor, factor)
    assert set(verdicts(wrong, "mended").unit) == {unit} and length(wrong) == pytest.approx(length(feet), rel=0.005)
    assert length(replace(feet, units={"acc": "m/s²", "gyr": "rad/s"})) == pytest.approx(length(feet))


@pytest.mark.parametrize(("sensor", "factor"), [("gyr", 0), ("gyr", [1, 1, 0]), ("acc", 1670)])
def test_a_dead_gyroscope_and_raw_counts_give_times_and_no_lengths(feet, sensor, factor):
    rec = gb.Recording(with_times(feet.select(*FOOT), sensor, factor).data, 100)
    result = gb.spatiotemporal(rec)
    assert len(verdicts(rec)) and "stride_length" not in result.strides
    assert result.used.stride_time.median() == pytest.approx(1.17, abs=0.03)


@pytest.mark.parametrize("fault", ["rate", "scale", "clocks"])
def test_everything_runs_after_a_doubt_and_says_it_first(feet, fault, tmp_path):
    rec = {"rate": replace(feet, fs=50), "scale": with_times(feet, "gyr", 2), "clocks": late(feet, 25)}[fault]
    doubt = verdicts(rec).note.iloc[0]
    model = gb.load(gb.fit(rec).save(tmp_path / "me.gait"))
    assert model_report(model).findings[0] == stride_report(model.strides).findings[0] == doubt
    assert "failed" in model.methods() and doubt in model.strides._repr_html_().replace("&#x27;", "'")
    table = gb.profile(rec, channels="left_foot.acc_z")
    assert profile_report(table).html() and table.note.str.contains("withheld").any()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gb.GaitbookWarning)
        assert doubt in comparison_report(gb.fit(feet).compare(rec)).findings[0] or fault == "clocks"
        assert doubt in " ".join(model.compare(feet).in_words()[:2])


@pytest.mark.parametrize("names", [FEET, ["gyr"], ["contact"], ["force_z"]], ids=str)
@pytest.mark.parametrize("samples", [20, -25, 60])
def test_clocks_apart_invent_no_limp(names, samples):
    rec = gb.simulate_walk(30).select(*names)
    true, found = gb.spatiotemporal(rec), gb.spatiotemporal(late(rec, samples))
    assert "clocks" in found.missing["step_time"] and not {"step_time", "pct_double"} & set(found.strides)
    assert found.totals["cadence"] == pytest.approx(true.totals["cadence"], rel=0.005) and "step_time" in true.strides
    assert verdicts(late(rec, samples)).check.tolist() == ["synchrony"]


def test_a_limp_does_not_raise_the_cadence():
    rec = gb.simulate_walk(40, stride_time=1.8).select("contact")
    limping, steps = gb.spatiotemporal(late(rec, 15)), rec.truth.events.query("event == 'heel_strike'")["sample"]
    assert np.ptp(limping.used.groupby("foot").step_time.mean()) > 0.25
    given = limping.summary.query("variable == 'cadence'")["mean"].item()
    assert given == pytest.approx(60 * 100 / steps.diff().mean(), rel=0.005)


@pytest.mark.parametrize("names", [FEET, FOOT, ["left_heel", "right_heel"], ["left_heel", "left_toe"]], ids=str)
@pytest.mark.parametrize("pauses", [[(0, 4), (10, 22)], [(0, 3), (9, 14), (19, 22)]], ids=["one walk", "two"])
def test_the_distance_has_each_foots_first_swing(names, pauses):
    walk = gb.simulate_walk(22, pauses=pauses)
    true = np.ptp(walk.data["pelvis.pos_x"].iloc[[0, -1]])
    assert gb.spatiotemporal(walk.select(*names)).totals["distance_traveled"] == pytest.approx(true, rel=0.04)


@pytest.mark.parametrize("names", [FEET, ["pos"]], ids=["sensors", "markers"])
def test_walking_backwards_is_said_and_has_the_right_angles(names):
    forwards, backwards = (
        gb.spatiotemporal(gb.simulate_walk(30, activity=way).select(*names)) for way in ("forward", "backward")
    )
    assert "backwards" not in forwards.strides and backwards.used.backwards.mean() > 0.9
    assert "backwards" in " ".join(backwards.notes) and backwards.used.strike_angle.mean() < 0
    assert backwards.used.strike_angle.mean() < -55 or names == ["pos"]  # heels alone time this landing poorly


def test_an_iphones_signs_are_named_and_can_be_given(tmp_path):
    walk = gb.simulate_walk(30).select("waist.acc")
    file = with_times(walk, "acc", -1).to_csv(tmp_path / "phone.csv")
    swapped, righted = gb.gait_events(gb.read(file)), gb.gait_events(gb.read(file, units={"acc": "-m/s²"}))
    true = gb.gait_events(walk).samples("left").tolist()
    assert swapped.samples("right").tolist() == righted.samples("left").tolist() == true
    assert "iPhone" in " ".join(swapped.notes)
    assert not gb.fit(walk).compare(gb.read(file, units="-m/s²")).cycles.departs.any()


@pytest.mark.parametrize("seed", range(12))
def test_any_scrap_of_a_recording_gets_a_table_and_a_picture(feet, seed):
    rng = np.random.default_rng(seed)
    names = rng.choice([*FEET, "left_foot.acc_x"], rng.integers(1, 4), replace=False)
    rec = feet.select(*names).between(5, 5 + [0.02, 0.5, 3.1, 12][seed % 4])
    data = rec.data.mask(rng.random(rec.data.shape) < [0, 0.3, 1][seed % 3])
    table = gb.check(gb.Recording(data, rng.choice([1, 12, 100, 1000])))
    assert list(table) == ["sensor", "check", "value", "unit", "verdict", "note"] and table.plot().data
    assert (table.note != "").all() and (table.value.notna() | (table.verdict == "untested")).all()


def test_each_job_checks_once(feet, monkeypatch):
    calls, original = [], checking.without_bad_samples
    monkeypatch.setattr(checking, "without_bad_samples", lambda rec: calls.append(rec) or original(rec))
    model = gb.fit(feet)
    for job in (gb.bouts, gb.gait_events, gb.spatiotemporal, gb.check, lambda rec: model.compare(rec).in_words()):
        calls.clear()
        job(feet)
        assert len(calls) == 1
    calls.clear()
    gb.fit(feet), gb.profile(feet, channels="left_foot.acc_z")
    assert len(calls) == 2


def test_the_command(feet, tmp_path, page):
    with_added(with_times(feet, "right_foot.gyr", 0.5), "left_foot.gyr", 4).to_csv(tmp_path / "<b>x.csv")
    done = run("check", "<b>x.csv", "--out", "out", cwd=tmp_path)
    assert "Doubtful: right_foot" in done.stdout and "Mended: left_foot.gyr" in done.stdout
    assert pd.read_csv(tmp_path / "out/checks.csv").verdict[0] == "doubtful"
    check_page(page, tmp_path / "out/report.html", figures=1)
    assert page.locator("b").count() == 0


def test_a_stride_table_of_another_recording_is_refused(feet):
    for job in (gb.fit, gb.profile):
        with pytest.raises(gb.GaitbookError, match="same recording"):
            job(feet, strides=gb.spatiotemporal(feet.between(0, 20)))


@pytest.fixture(scope="module")
def real(data):
    return imperfect.recordings(imperfect.WITH_FEET)


def test_few_real_recordings_are_doubted(real):
    doubts = imperfect.doubted(real | imperfect.recordings(imperfect.WITHOUT))
    assert len(doubts) > 140 and (doubts != "").mean() <= 0.05


def test_the_corridor_measures_14_metres(data):
    laps = imperfect.corridor_lengths()
    assert len(laps) >= 15 and laps.median() == pytest.approx(14, rel=0.1) and laps.between(12, 18).all()


def test_an_added_offset_changes_no_real_length(real):
    effects = imperfect.offset_effects(dict(list(imperfect.feet_of(real).items())[::3]))
    assert len(effects) > 40 and effects.max(axis=None) < 2


def test_faults_planted_in_a_real_walk(data):
    found = imperfect.faults_found(imperfect.feet_of({(): gb.datasets.load("gaitmap")}))
    assert (found.doubted == 100).all() and (found.named.drop("100 Hz for 128") == 100).all()


def test_real_clocks_apart_and_real_signs(trials):
    rec = trials["pp02", "1Reg"][0].select(*FEET).between(20, 110)
    assert [len(verdicts(late(rec, samples))) for samples in (0, 20, 62)] == [0, 1, 1]
    waist = (walk := gb.datasets.load("voisard")).select("waist.acc")
    righted = gb.gait_events(replace(with_times(waist, "acc", -1), units="-m/s²"))
    assert np.mean(np.abs(righted.samples("left")[:, None] - walk.truth.samples("left")).min(axis=0) < 20) > 0.9


def test_real_strides_played_backwards_are_called_so(data):
    rec = gb.datasets.load("gaitmap")
    backwards = gb.spatiotemporal(with_times(replace(rec, data=rec.data[::-1], truth=None), "gyr", -1))
    forwards = gb.spatiotemporal(rec).used
    assert backwards.used.strike_angle.mean() == pytest.approx(forwards.toe_off_angle.mean(), abs=5)

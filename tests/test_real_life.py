"""Walking as people record it: bouts, turns, changes of pace, other places on the body, and bad samples."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import real_life
from scipy.ndimage import gaussian_filter1d
from scipy.signal import resample_poly
from scoring import turned

import gaitbook as gb
from gaitbook.sensors.checked import checked

pytestmark = pytest.mark.slow

HEELS = [f"{side}_heel.pos_{axis}" for side in ("left", "right") for axis in "xyz"]


def stride_time(model):
    return (model.cycles.stop - model.cycles.start)[model.cycles.regular].median() / model.fs


def heels(data, fs=30):
    return gb.spatiotemporal(gb.Recording(pd.DataFrame(data, columns=HEELS), fs, units="m"))


@pytest.mark.parametrize(
    "names", ["gyr", "left_foot.acc", "contact", "force_z", "flexion", "pos", "waist", "wrist.acc"]
)
def test_bouts_from_any_sensor(names):
    found = gb.bouts(gb.simulate_walk(70, pauses=[(0, 9), (30, 45)], turns=[58], person=1).select(names))
    assert isinstance(found, pd.DataFrame) and list(found) == ["start", "stop", "stride_time"] and found.plot().data
    np.testing.assert_allclose(found[["start", "stop"]] / 100, [[9, 30], [45, 70]], atol=1.5)
    np.testing.assert_allclose(
        found.stride_time, np.diff(gb.simulate_walk(70, person=1).truth.samples()).mean() / 100, rtol=0.04
    )


def test_nobody_walks(walk):
    noise = np.random.default_rng(0).normal(size=(4000, 3))
    sway = gaussian_filter1d(noise, 60, axis=0) * 8 + [0, 0, 9.81]
    for rec in [
        gb.simulate_walk(30, pauses=[(0, 30)]),
        gb.Recording(noise, 100),
        gb.Recording(pd.DataFrame(sway, columns=walk.select("waist.acc").channels), 100),
        gb.Recording({"lead": np.sin(np.arange(4000) / 16)}, 100, units="mV"),
        walk.between(0, 0.5),
    ]:
        assert gb.bouts(rec).empty and gb.bouts(rec).plot().data


@pytest.mark.parametrize(
    ("slow", "fast", "names"), [(1.6, 1.0, "acc"), (1.2, 0.7, "left_foot"), (1.4, 0.7, "right_foot.acc")]
)
def test_strides_at_another_pace_are_found_and_flagged(slow, fast, names):
    a, b = gb.simulate_walk(50, stride_time=slow), gb.simulate_walk(25, stride_time=fast, seed=1)
    seam = a.truth.cycles.stop.iloc[-1]
    data = pd.concat([a.data.iloc[:seam], b.data.iloc[b.truth.cycles.start.iloc[0] :]])
    rec = gb.Recording(data, 100, units=a.units).select(names)
    model = gb.fit(rec)
    late = model.cycles[model.cycles.start > seam + 200]
    assert gb.bouts(rec).stride_time.tolist() == pytest.approx([slow, fast], rel=0.04)
    assert stride_time(model) == pytest.approx(slow, rel=0.03) and set(late.reason) == {"pace"}
    assert (late.stop - late.start).median() == pytest.approx(100 * fast, rel=0.04)


def test_a_stride_of_six_seconds(walk):
    slow = replace(walk.between(0, 40).select("left_foot.acc", "left_foot.gyr"), fs=20.0)
    slow = replace(slow, data=slow.data * [1, 1, 1, 0.2, 0.2, 0.2])
    assert stride_time(gb.fit(slow)) == pytest.approx(5 * 1.17, rel=0.03)


def test_the_gyroscope_stands_in_for_an_accelerometer_without_a_rhythm(walk):
    rec = walk.between(0, 40).select("left_foot.acc", "left_foot.gyr")
    rec.data.iloc[:, :3] = np.random.default_rng(0).normal([0, 0, 9.81], 1, (4000, 3))
    model = gb.fit(rec)
    assert model.channels == rec.select("gyr").channels and stride_time(model) == pytest.approx(1.17, rel=0.03)


@pytest.mark.parametrize("names", ["waist.acc", "waist.acc_z", "waist.gyr", "wrist.acc"])
@pytest.mark.parametrize("stride", [0.9, 1.4])
def test_strides_and_not_steps(names, stride):
    rec = gb.simulate_walk(30, stride_time=stride, person=2).select(names)
    model = gb.fit(rec)
    assert stride_time(model) == pytest.approx(stride, rel=0.04)
    is_unsure = names == "waist.acc_z" and stride == 0.9  # in a gentler walk, gravity shows that z is the vertical
    assert any("cannot tell" in note for note in model.rhythm.notes) == is_unsure


@pytest.mark.parametrize(
    "names", [["waist"], ["waist.acc"], ["left_knee", "right_knee", "left_hip", "right_hip"], ["pitch"], ["shank"]]
)
def test_events_without_a_sensor_on_the_foot(names):
    walk = gb.simulate_walk(30, person=1)
    if names == ["shank"]:
        rates = {side: np.gradient(walk.data[f"{side}_shank.pitch"]) * 100 for side in ("left", "right")}
        axes = dict(zip("xyz", [0.6, -0.8, 0]))
        rec = gb.Recording({f"{side}_shank.gyr_{k}": rates[side] * axes[k] for side in rates for k in axes}, 100)
    else:
        rec = turned(walk.select(*names), 140, np.random.default_rng(0))
    events = gb.gait_events(rec)
    for foot in ("left", "right"):
        found, true = events.samples(foot), walk.truth.samples(foot)
        assert len(found) >= len(true) - 2 and np.abs(found[:, None] - true).min(axis=1).max() <= 10


def test_a_trunk_called_a_foot_is_refused_and_the_remedies_work(walk):
    waist = walk.between(0, 30).select("waist")
    wrong = gb.Recording(waist.data.rename(columns=lambda name: name.replace("waist", "left_foot")), 100)
    with pytest.raises(gb.GaitbookError, match="on the trunk.*source='rhythm'"):
        gb.spatiotemporal(wrong)
    for result in (gb.spatiotemporal(waist), gb.spatiotemporal(wrong, events=gb.gait_events(wrong, source="rhythm"))):
        assert result.strides.stride_time.median() == pytest.approx(1.17, rel=0.03) and "pct_stance" in result.missing


def test_steady_strides_are_the_default_everywhere():
    rec = gb.simulate_walk(80, pauses=[(0, 6), (74, 80)], turns=[30], stumbles=[55]).select("acc", "gyr")
    result, everything, model = gb.spatiotemporal(rec), gb.spatiotemporal(rec, steady=False), gb.fit(rec)
    odd = result.strides.query("not steady")
    for reason, seconds in {"start": 6, "turn": 30, "irregular": 55, "stop": 74}.items():
        assert len(rows := odd[odd.reason == reason]) and (abs(rows.start / 100 - seconds) < 3.5).all(), reason
    assert (model.cycles.query("reason == 'turn'").start / 100).between(27, 32).sum() >= 2
    assert result.strides.turn.groupby(result.strides.foot).sum().tolist() == pytest.approx([180, 180], abs=15)
    assert result.notes[0].startswith(f"{len(odd)} of {len(result.strides)} strides are left out")
    sds = [each.summary.query("variable == 'stride_time'").sd.max() for each in (result, everything)]
    assert sds[0] < 0.03 < sds[1]
    rows = [
        gb.profile(rec, channels="left_foot.acc_z", steady=steady).query("measure == 'stride_time_sd'")
        for steady in (True, False)
    ]
    assert [each.value.max() for each in rows] == pytest.approx(sds)


def test_speed_is_over_the_time_spent_walking():
    result = gb.spatiotemporal(gb.simulate_walk(20, pauses=[(0, 6), (14, 20)]))
    assert result.totals["average_speed"] == pytest.approx(
        gb.spatiotemporal(gb.simulate_walk(20)).totals["average_speed"], rel=0.04
    )


def test_missed_and_false_events_are_marked_and_measure_nothing():
    walk = gb.simulate_walk(40)
    strikes, switch = walk.truth.samples(), walk.data["left_foot.contact"].to_numpy(copy=True)
    switch[strikes[5] : strikes[6]], switch[strikes[20] + 25 : strikes[20] + 45] = 0, 0
    strides = gb.spatiotemporal(gb.Recording({"left_foot.contact": switch}, 100)).strides
    assert strides.reason[strides.stride_time.isna()].tolist() == ["missed event", "false event", "false event"]
    assert strides.stride_time.std() < 0.03


def test_a_belt_that_changes_speed():
    walk, names = gb.simulate_walk(60), [*HEELS, "pelvis.pos_x"]
    clock = np.cumsum(np.interp(np.arange(5500), [3400, 3700], [0.75, 1.15]))
    data = pd.DataFrame({name: np.interp(clock, np.arange(6000), walk.data[name]) for name in names})
    belt = gaussian_filter1d(np.pad(data.pop("pelvis.pos_x"), 500, "reflect", reflect_type="odd"), 100)[500:-500]
    on_belt = data.assign(**{name: data[name] - belt for name in HEELS if name.endswith("x")})
    for part in ("start > 3900", "stop < 3300"):
        true, found = (heels(each, 100).strides.query(part).stride_length.median() for each in (data, on_belt))
        assert found == pytest.approx(true, rel=0.02)


@pytest.mark.parametrize("fault", ["swapped", "frozen", "zero", "jitter"])
@pytest.mark.parametrize("seed", range(3))
def test_bad_markers_are_mended_or_left_out_and_noted(fault, seed):
    clean, rng = gb.simulate_walk(40, fs=30, person=seed).data[HEELS].to_numpy(), np.random.default_rng(seed)
    data = clean + rng.normal(0, 0.015 * (fault == "jitter"), clean.shape)
    for at in 60 + 200 * np.arange(5) + rng.integers(100, size=5):
        stretch = data[at : at + 5]
        if fault != "jitter":
            broken = {"swapped": np.roll(stretch, 3, axis=1), "frozen": data[at - 1], "zero": 0}
            stretch[:] = broken[fault]
    true, found = heels(clean), heels(data)
    assert found.strides.stride_length.median() == pytest.approx(true.strides.stride_length.median(), rel=0.02)
    assert found.used.stride_time.std() < 1.5 * true.used.stride_time.std() and len(found.used) > 0.6 * len(true.used)
    said = {"swapped": "change places", "jitter": "jitters"}.get(fault, "frozen or zero")
    assert said in " ".join(found.notes) and not any("belt" in note for note in found.notes)


def test_a_drifting_plate_wrapped_angles_and_clipping(walk):
    rec = walk.between(0, 40).select("force_z", "left_thigh.pitch", "left_foot.gyr")
    data = rec.data.copy()
    data.iloc[:, :2] += np.linspace(0, 100, 4000)[:, None]
    data["left_thigh.pitch"] = data["left_thigh.pitch"] % 360 - 180
    data["left_foot.gyr_y"] = data["left_foot.gyr_y"].clip(-250, 250)
    repaired = checked(replace(rec, data=data))
    notes = repaired.checks.note
    assert np.ptp(repaired.data["left_thigh.pitch"] - rec.data["left_thigh.pitch"]) < 1e-9
    assert all(word in " ".join(notes) for word in ("drifts", "wraps", "clipped")) and set(
        checked(walk).checks.verdict
    ) <= {"fine", "untested"}
    found, true = (gb.spatiotemporal(each).strides.pct_double.mean() for each in (replace(rec, data=data), rec))
    assert found == pytest.approx(true, abs=0.5)


@pytest.mark.parametrize("fs", [50, 25])
def test_a_low_rate_has_no_bias(trials, fs):
    rec = trials["pp02", "1Reg"][0].select("left_foot.gyr", "right_foot.gyr").between(20)
    slow = gb.Recording(pd.DataFrame(resample_poly(rec.data, fs, 100), columns=rec.channels), fs, units=rec.units)
    found, true = (gb.spatiotemporal(each).used for each in (slow, rec))
    assert found.pct_double.mean() == pytest.approx(true.pct_double.mean(), abs=1.5)
    assert found.stride_time.std() == pytest.approx(true.stride_time.std(), rel=0.1)


@pytest.mark.parametrize("fault", ["unit", "swapped", "out of step", "gravity", "median", "none"])
def test_compare_names_a_fault_of_the_set_up(model, fault):
    later = gb.simulate_walk(30, seed=1).select(*model.channels)
    values = later.data.to_numpy()
    values = {
        "unit": values / 9.81,
        "swapped": np.roll(values, 3, axis=1),
        "out of step": np.c_[values[25:, :3], values[:-25, 3:]],
        "gravity": values - values.mean(axis=0),
        "median": values - np.median(values, axis=0),
        "none": gb.simulate_walk(30, person=4).data[later.channels].to_numpy(),
    }[fault]
    rec = gb.Recording(pd.DataFrame(values, columns=later.channels), 100, units=later.units)
    if fault in ("gravity", "median"):
        with pytest.raises(gb.GaitbookError, match="no gravity"):
            model.compare(rec)
        return
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        result = model.compare(rec)
    assert not said if fault == "none" else fault in str(said[0].message) and fault in " ".join(result.labelled.notes)
    assert (result.cycles.departs.mean() < 0.1) == (fault in ("unit", "swapped"))


def test_a_sudden_slowing_keeps_the_strides_before_it():
    quick, slow = (gb.simulate_walk(30, stride_time=seconds).select("left_foot.gyr") for seconds in (1.17, 3))
    strikes = gb.gait_events(replace(quick, data=pd.concat([quick.data, slow.data]), truth=None)).samples()
    assert abs((strikes < len(quick)).sum() - len(quick.truth.samples())) <= 1


def test_sitting_never_passes_as_unchanged(data):
    walk = gb.datasets.load("mobgap", person="HA002")
    model = gb.fit(gb.datasets.load("felius", person="H21", trial="Test_lowback"))
    assert gb.bouts(sitting := walk.between(82, 140)).empty
    for rec in (sitting, gb.datasets.load("mobgap", person="HA001").between(53, 75)):
        with pytest.raises(gb.GaitbookError, match="no walking|standing still"):
            model.compare(rec, remounted=True)


def test_stairs_are_flagged(data):
    level = gb.datasets.load("gaitmap")
    for trial, sign in (("stair_up", 1), ("stair_down", -1)):
        stairs = gb.datasets.load("gaitmap", trial=trial)
        model = gb.fit(replace(level, data=pd.concat([level.data, stairs.data]), truth=None))
        for table in (model.cycles, model.strides.strides):
            flagged = table[table.reason == "stairs"]
            assert (flagged.start > len(level)).all() and len(flagged) > 0.6 * (table.start > len(level)).sum()
        assert 25 < sign * model.strides.strides.query("reason == 'stairs'").rise.median() < 45


def test_the_reported_sd_on_a_treadmill(trials):
    ratios = real_life.sd_ratios(trials)
    assert len(ratios) == 18 and 0.7 <= ratios.min().min() and ratios.max().max() <= 1.4


def test_strides_from_trunks_and_phones(data):
    ratios = real_life.trunk_and_phone_ratios()
    assert len(ratios) == 20 and np.abs(ratios - 1).max().max() < 0.06


def test_daily_life(data):
    scores = real_life.daily_life_scores().mean()
    assert scores["walking time F1"] >= 0.7 and scores["contacts F1"] >= 0.65


def test_one_foot_walking_and_running(data):
    scores = real_life.llio_stride_scores().mean()
    assert scores["F1, one cycle per stride"] >= 0.95 and scores["F1"] >= 0.85


def test_every_foot_of_felius(data):
    ratios = real_life.felius_ratios()
    assert len(ratios) == 54 and np.abs(ratios - 1).max() < 0.1


def test_a_walk_after_other_movement(data):
    for trial in ("tibia.csv", "femur.csv"):
        assert stride_time(gb.fit(gb.datasets.load("formats/dot", trial=trial))) == pytest.approx(1.33, abs=0.03)

import numpy as np
import pandas as pd
import pytest
from scoring import turned

import gaitbook as gb
from gaitbook.measures.coordination import coordination


def true_steps(rec, foot):
    """Stride length, step length and step width in cm, by each stride's last sample, from the true footprints."""
    strikes = rec.truth.events.query("event == 'heel_strike'")
    at, rows = (strikes.x + 1j * strikes.y).to_numpy() * 100, {}
    for k in range(2, len(at) - 1):
        if strikes.foot.iloc[k] == foot:
            step, line = at[k] - at[k - 1], at[k + 1] - at[k - 1]
            rows[strikes["sample"].iloc[k]] = (
                abs(at[k] - at[k - 2]),
                abs(step),
                abs(step) * abs(np.sin(np.angle(step / line))),
            )
    return pd.DataFrame.from_dict(rows, orient="index")


@pytest.mark.parametrize("curve", [0, 15])
@pytest.mark.parametrize("start", [0, 0.6])
@pytest.mark.parametrize("belt", [None, "given", "found"])
@pytest.mark.slow
def test_distances_are_within_a_centimetre(curve, start, belt):
    rec = gb.simulate_walk(30, curve=0 if belt else curve, person=curve).between(start)
    if belt:
        for place in ("left_heel", "right_heel", "pelvis"):
            rec.data[f"{place}.pos_x"] -= 1.1 * np.arange(len(rec)) / rec.fs
    result = gb.spatiotemporal(rec, belt_speed=1.1 if belt == "given" else None)
    for foot in ("left", "right"):
        found = result.strides.query("foot == @foot")[["stride_length", "step_length", "step_width"]].dropna()
        np.testing.assert_allclose(found, true_steps(rec, foot), atol=1)
    assert result.totals["average_speed"] == pytest.approx(result.strides.stride_speed.mean(), rel=0.03)


def test_times_add_up_and_the_layout_is_gaitprints(walk):
    result = gb.spatiotemporal(walk)
    means, table = result.strides.mean(numeric_only=True), result.gaitprint()
    assert (means.pct_stance, means.pct_double, means.pct_single) == pytest.approx((62, 24, 76), abs=1)
    assert means.cadence == pytest.approx(120 / means.stride_time, rel=0.005)
    assert list(table)[:4] == [
        "cadence (steps/min)",
        "step time (s)",
        "left step length (cm)",
        "right step length (cm)",
    ]
    assert list(table)[-6:-3] == ["pct single (%GC)", "pct double (%GC)", "average speed (m/s)"]
    assert table.shape[1] == 26 and table.count().min() == 1 and not result.missing


def test_what_cannot_be_measured_is_named(walk):
    one_foot = gb.spatiotemporal(walk.select("left_foot.contact"))
    assert {"step_time", "stride_length", "pct_double"} <= set(one_foot.missing) and "step_time" not in one_foot.strides
    unitless = gb.spatiotemporal(gb.Recording(walk.select("contact", "pos").data, walk.fs))
    assert "stride_length" in unitless.missing and "unit" in " ".join(unitless.notes)


@pytest.mark.parametrize(
    ("source", "samples"), [("contact", 1), ("force", 2), ("heel", 4), ("gyroscope", 2), ("accelerometer", 7)]
)
def test_events_from_each_source_at_any_orientation_and_around_a_gap(source, samples):
    rec = gb.simulate_walk(40, person=1)
    rec.data.iloc[2000:2300] = np.nan
    if source in ("gyroscope", "accelerometer"):
        rec = turned(rec, 130, np.random.default_rng(0))
    events = gb.gait_events(rec, source=source)
    for foot in ("left", "right"):
        found, true = events.samples(foot), rec.truth.samples(foot)
        assert len(found) >= len(true) - 5 and np.quantile(np.abs(found[:, None] - true).min(axis=1), 0.9) <= samples
        assert not ((events.strides(foot).start < 2300) & (events.strides(foot).stop > 2000)).any()


def test_noise_and_standing_have_no_events():
    noise = gb.Recording(
        {name: np.random.default_rng(k).normal(size=6000) for k, name in enumerate(gb.simulate_walk(2).channels)}, 100
    )
    for rec in (noise, gb.simulate_walk(30, pauses=[(0, 30)])):
        with pytest.raises(gb.GaitbookError, match="No strides were found: the recording shows standing"):
            gb.gait_events(rec)


@pytest.mark.parametrize("lag", [0, 30, 150, 180, 250])
@pytest.mark.parametrize("cycles", [5, 7.3, 40.6])
def test_relative_phase_recovers_a_lag(lag, cycles):
    angle = np.linspace(0, 2 * np.pi * cycles, int(110 * cycles))
    found = gb.relative_phase(np.sin(angle) + 5, 3 * np.sin(angle - np.radians(lag))).value
    assert 0 <= found < 360 and abs((found - lag + 180) % 360 - 180) < 2


def test_icc_matches_the_published_example():
    """Shrout & Fleiss (1979) report ICC(2,1) = 0.29 and ICC(3,1) = 0.71 for these ratings."""
    ratings = pd.DataFrame([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]])
    trials = ratings.rename_axis(index="person", columns="day").stack().rename("x").reset_index()
    assert [gb.reliability(trials, "x", kind=kind).value for kind in ("agreement", "consistency")] == pytest.approx(
        [0.29, 0.71], abs=0.005
    )


@pytest.mark.parametrize("kind", ["agreement", "consistency"])
def test_icc_intervals_cover(kind):
    rng, index = np.random.default_rng(0), pd.MultiIndex.from_product([range(15), range(2)], names=["person", "day"])
    tables = (
        pd.DataFrame({"x": (rng.normal(0, 2, (15, 1)) + rng.normal(size=(15, 2))).ravel()}, index).reset_index()
        for _ in range(200)
    )
    assert (
        0.9
        < np.mean(
            [low < 0.8 < high for low, high in (gb.reliability(table, "x", kind=kind).interval for table in tables)]
        )
        < 0.99
    )


@pytest.mark.parametrize("activity", ["backward", "sidestep", "free"])
def test_other_activities_go_their_own_way(activity):
    rec = gb.simulate_walk(40, activity=activity)
    x, y, _ = rec.select("pelvis").data.diff().mean() * rec.fs
    assert {
        "backward": x < -0.8,
        "sidestep": abs(y) > 0.25 > 2 * abs(x),
        "free": rec.data["pelvis.pos_y"].diff().std() > 0.003,
    }[activity]
    assert not coordination(rec).anomalous.any() and len(gb.gait_events(rec).samples()) == len(rec.truth.samples())


def test_the_profile_has_a_value_or_a_reason_for_everything(walk):
    short = gb.profile(walk.between(0, 12).select("left_knee", "contact"), extra={"rows": len})
    assert (short.value.notna() | (short.note != "")).all() and short.set_index("measure").value["rows"] == 1200
    assert "at least 32" in short.query("measure == 'stride_time_hurst_bayes'").note.iloc[0]
    knee = short.query("measure == 'sample_entropy'")
    assert knee.channel.tolist() == ["left_knee.flexion"] and "m 2" in knee.settings.iloc[0]


def test_relative_phase_of_a_signal_with_two_loops_and_of_noise(walk):
    assert gb.relative_phase(walk.data["right_ankle.flexion"], walk.data["left_ankle.flexion"]).value == pytest.approx(
        180, abs=20
    )
    with pytest.raises(gb.GaitbookError, match="no rhythm"):
        gb.relative_phase(*np.random.default_rng(0).normal(size=(2, 3000)))


def test_doubtful_positions_give_no_wrong_distances():
    rec = gb.simulate_walk(30)
    with pytest.raises(gb.GaitbookError, match="does not move"):
        gb.spatiotemporal(rec, belt_speed=1.2)
    with pytest.raises(gb.GaitbookError, match="same recording"):
        gb.spatiotemporal(rec.between(5), events=gb.gait_events(rec))
    with pytest.raises(gb.GaitbookError, match="one foot"):
        gb.gait_sd(rec.select("flexion"), gb.spatiotemporal(rec).strides)
    swapped = rec.data.rename(columns=lambda name: name.replace("pos_y", "pos_Z").replace("pos_z", "pos_y").lower())
    widths = [gb.spatiotemporal(each).used.step_width for each in (rec, gb.Recording(swapped, 100, units={"pos": "m"}))]
    np.testing.assert_allclose(*widths)
    told_wrongly = gb.Recording(swapped, 100, units={"pos": "m"}, up="z")
    assert "step_width" in gb.spatiotemporal(told_wrongly).missing
    rec.data.loc[1000:1100, rec.select("left_heel").channels] = 0
    assert gb.spatiotemporal(rec).strides.stride_length.max() < 140


def test_step_lengths_along_the_path_add_up_to_the_stride(walk):
    steady = gb.spatiotemporal(walk).used.dropna(subset="step_width")
    assert 2 * steady.step_length_along.mean() == pytest.approx(steady.stride_length.mean(), abs=0.2)
    np.testing.assert_allclose(np.hypot(steady.step_length_along, steady.step_width), steady.step_length)


def test_stance_from_accelerometers_is_withheld_unless_asked_for(walk):
    rec = walk.between(0, 30).select("left_foot.acc", "right_foot.acc")
    found = gb.spatiotemporal(rec)
    assert "pct_stance" not in found.strides and "events=gb.gait_events(rec)" in found.missing["pct_stance"]
    assert 55 < gb.spatiotemporal(rec, events=gb.gait_events(rec)).used.pct_stance.mean() < 70


def test_an_icc_says_what_it_is_of():
    rng = np.random.default_rng(0)
    trials = pd.DataFrame(list(np.ndindex(20, 2, 4)), columns=["person", "day", "trial"])
    trials["x"] = rng.normal(size=20)[trials.person] + rng.normal(size=160)
    means, single = gb.reliability(trials, "x"), gb.reliability(trials.query("trial == 0"), "x")
    assert (means.of, single.of) == ("means of 4 trials", "single trials") and means.value > single.value

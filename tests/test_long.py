"""Long recordings: what is skipped, thinned or done in pieces for speed changes no answer."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

import gaitbook as gb
from gaitbook.recordings import rests
from gaitbook.rhythm import coding, pace
from gaitbook.strides.contacts import finer

pytestmark = pytest.mark.slow


def with_rests(walk, seconds):
    """`walk`, which starts and ends standing, between rests of these lengths; and where each copy of it starts."""
    rng, parts, starts = np.random.default_rng(0), [], []
    standing = walk.data.iloc[: round(2 * walk.fs)]
    for each in seconds:
        rest = rng.normal(standing.mean(), standing.std(), (round(each * walk.fs), len(walk.channels)))
        starts.append(sum(map(len, parts)) + len(rest))
        parts += [rest, walk.data.to_numpy()]
    return replace(walk, data=pd.DataFrame(np.concatenate(parts[:-1]), columns=walk.channels), truth=None), starts[:-1]


@pytest.fixture(scope="module")
def bout():
    return gb.simulate_walk(40, fs=50, pauses=[(0, 4), (36, 40)])


@pytest.mark.parametrize(("place", "fidgets"), [("left_foot", False), ("left_foot", True), ("waist", False)])
def test_skipping_the_rests_finds_the_same_strides_at_the_same_times(bout, place, fidgets, monkeypatch):
    day, starts = with_rests(bout.select(f"{place}.acc", f"{place}.gyr"), [300, 500, 123.4])
    for name in day.select("acc").channels if fidgets else ():
        day.data[name] += gaussian_filter1d(np.random.default_rng(1).normal(0, 1.5, len(day)), 8)
    assert (len(rests.moving_stretches(day)) == 1) == fidgets
    day.data.iloc[2000:4000] = np.nan
    model = gb.fit(day)
    assert "skipped" in model.rhythm.notes[-1] and len(model.states) == len(model.recording) == len(day)
    assert model.recording.data.equals(day.data[model.channels])
    assert not model.states[~model.rhythm.moving].any()
    assert np.isfinite(model.segmentation.phase[model.states > 0]).all()
    true = np.concatenate([start + bout.truth.samples() for start in starts])
    found = model.strides.used.query("foot == 'left'")["start"].to_numpy()
    assert len(found) > 35 and np.abs(found[:, None] - true).min(axis=1).max() <= 4
    shortened = gb.bouts(day), gb.gait_events(day).table, model.strides

    monkeypatch.setattr(rests, "LONG", np.inf)
    whole = gb.spatiotemporal(day)
    assert np.allclose(shortened[0], gb.bouts(day), atol=25)
    assert np.allclose(shortened[1]["sample"], whole.events.table["sample"], atol=1)
    for part, curves in whole.curves.items():
        assert np.allclose(shortened[2].curves[part][..., -1], curves[..., -1], atol=2, equal_nan=True)


@pytest.mark.parametrize("minutes", [10, 40])
@pytest.mark.parametrize("has_units", [True, False])
def test_a_walk_in_a_day_has_the_values_that_it_has_alone(bout, minutes, has_units):
    alone = bout.select("left_foot.acc", "left_foot.gyr")
    alone = gb.Recording(alone.data + [0, 0, 0, 3, -5, 2], 50, units=alone.units if has_units else None)
    day, (start,) = with_rests(alone, [30 * minutes, 30 * minutes])
    true = gb.spatiotemporal(alone)
    for found in (gb.spatiotemporal(day), gb.spatiotemporal(day, events=gb.gait_events(day)), gb.fit(day).strides):
        assert (found.strides.start - start).tolist() == true.strides.start.tolist()
        assert np.allclose(found.strides.stride_length, true.strides.stride_length, atol=0.5)
        assert found.totals == pytest.approx(true.totals, rel=0.003)


@pytest.mark.parametrize("names", [["gyr"], ["acc", "gyr"]], ids=str)
def test_sitting_does_not_change_a_unit(bout, names):
    later = bout.select("left_foot").select(*names)
    model = gb.fit(gb.simulate_walk(60, fs=50, seed=1).select(*later.channels), channels="gyr")
    sitting = np.random.default_rng(0).normal(
        later.data[:100].mean(), 2 if names == ["gyr"] else 0.1, (30_000, 3 * len(names))
    )
    day = replace(later, data=pd.DataFrame(np.vstack([later.data, sitting]), columns=later.channels), truth=None)
    in_day = model.compare(day)
    assert "unit" not in " ".join(in_day.labelled.notes)
    assert np.allclose(in_day.cycles.score, model.compare(later).cycles.score, atol=0.3)


@pytest.mark.parametrize("dead", ["waist.acc", "left_foot.gyr"])
@pytest.mark.parametrize("reads", ["nothing", "zero", "its last value"])
def test_a_sensor_that_dies_hides_no_walking(dead, reads):
    rec = gb.simulate_walk(910, fs=25).select("contact", dead)
    data, axes = rec.data.copy(), rec.select(dead).channels
    data.loc[4500:, axes] = {"nothing": np.nan, "zero": 0.0, "its last value": data.loc[4500, axes].to_numpy()}[reads]
    result = gb.spatiotemporal(replace(rec, data=data))
    assert len(result.strides) >= 2 * len(rec.truth.cycles) - 6 and f"{dead} lacks 80%" in " ".join(result.notes)


def test_the_drift_of_two_clocks_is_given_in_the_recordings_own_time(bout):
    day, starts = with_rests(bout.select("left_foot.acc", "right_foot.acc"), [5, 400, 400, 400, 5])
    samples = np.arange(len(day))
    slipped = {name: np.interp(0.9998 * samples, samples, own) for name, own in day.select("right_foot").data.items()}
    with pytest.warns(gb.GaitbookWarning, match="drift apart") as said:
        gb.fit(replace(day, data=day.data.assign(**slipped)))
    apart, within = map(float, re.search(r"by (\S+) s in (\d+) s", str(said[0].message)).groups())
    assert within == pytest.approx(np.ptp(starts) / 50, abs=40) and apart / within == pytest.approx(0.0002, rel=0.15)


def test_a_saved_day_grows_with_its_walking_and_works_as_before(bout, tmp_path):
    feet, sizes = bout.select("left_foot.acc", "left_foot.gyr"), []
    for minutes in (10, 60):
        model = gb.fit(with_rests(feet, [60 * minutes, 600, 5])[0])
        sizes.append(model.save(tmp_path / f"{minutes}.gait").stat().st_size)
    again = gb.load(gb.load(tmp_path / "60.gait").save(tmp_path / "again.gait"))
    assert sizes[1] < 1.05 * sizes[0] and sum("Only the walking" in note for note in again.recording.notes) == 1
    assert again.cycles.equals(model.cycles) and (again.states == model.states).all()
    assert again.strides.strides["start"].equals(model.strides.strides["start"])
    assert again.mimic(5, seed=0).recording.data.equals(model.mimic(5, seed=0).recording.data)
    later = gb.simulate_walk(20, fs=50, seed=1, change=gb.Change([5, 6, 7], degrees=12))
    assert np.allclose(again.compare(later).all_scores, model.compare(later).all_scores)


def test_a_thinned_tree_gives_the_same_strides(walk, model, monkeypatch):
    monkeypatch.setattr(coding, "SAMPLED", 4000)
    monkeypatch.setattr(coding.in_the_tree, "__defaults__", (10_000,))
    thinned = gb.fit(walk)
    assert len(thinned.coding.tree) < 6000 and thinned.coding.recut(5).codes[walk.truth.samples()].all()
    lengths = [np.diff(each.segmentation.spans).mean() for each in (thinned, model)]
    assert abs(len(thinned.cycles) - len(model.cycles)) <= 1 and lengths[0] == pytest.approx(lengths[1], rel=0.002)


def test_pieces_leave_no_seam(walk, monkeypatch):
    values = np.random.default_rng(0).normal(size=(45_001, 1))
    assert np.allclose(finer(values, 3), CubicSpline(np.arange(45_001), values)(np.arange(135_001) / 3), atol=1e-9)
    signal = [np.tile(walk.select("waist.acc").data.to_numpy()[::4], (3, 1))]
    whole = pace.local_period(signal, 25, 0.8, 2)
    monkeypatch.setattr(pace, "PIECE", 10)
    halves = pace.local_period(signal, 25, 0.8, 2)
    assert np.nanmedian(np.abs(halves - whole)) < 0.02 and np.isfinite(halves[len(whole) // 2 - 100 :][:200]).all()


def test_a_fit_that_cannot_fit_says_so_first(monkeypatch):
    noise = gb.Recording(np.random.default_rng(0).normal(size=(400_000, 1)), 100)
    monkeypatch.setenv("GAITBOOK_MEMORY_GB", "0.02")
    with pytest.raises(gb.GaitbookError, match="Fitting 1.11 h at 100 Hz needs about .* rec.between"):
        gb.fit(noise)


def test_a_recording_that_is_edited_between_calls_is_looked_at_afresh(walk):
    rec = walk.between(0, 30).select("left_foot.acc", "left_foot.gyr")
    before = len(gb.fit(rec).strides.strides)
    rec.data.iloc[2000:] = np.nan
    assert len(gb.fit(rec).strides.strides) < before - 5 and not walk.data.isna().any(axis=None)

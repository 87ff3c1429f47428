"""Stamps of arrival are not times of sampling, and resampling hides no clipping."""

import numpy as np
import pandas as pd
import pytest

import gaitbook as gb
from gaitbook.readers.clock import steady
from gaitbook.readers.joining import of_several_rates

DELAYS = {
    "random": lambda t, rng: np.maximum.accumulate(t + rng.exponential(0.012, len(t))),
    "up to 70 ms": lambda t, rng: np.maximum.accumulate(t + rng.uniform(0, 0.07, len(t))),
    "out of order": lambda t, rng: t + rng.uniform(0, 0.04, len(t)),
    "in bunches": lambda t, rng: np.ceil(t / 0.0449) * 0.0449,
    "on the radio's beat": lambda t, rng: np.ceil(t / 0.00751) * 0.00751,
    "stalls": lambda t, rng: np.maximum.accumulate(t + 0.8 * (np.arange(len(t)) % 900 == 500)),
}


@pytest.fixture(scope="module")
def foot():
    return gb.simulate_walk(60).select("left_foot.acc", "left_foot.gyr")


@pytest.mark.parametrize("delays", DELAYS)
@pytest.mark.parametrize("every", [1, 2])
@pytest.mark.parametrize("lost", [0, 20, 400])
def test_every_row_gets_back_its_place(foot, delays, every, lost):
    table, fs = foot.data[::every].reset_index(drop=True), 100 / every
    stamps = DELAYS[delays](np.arange(len(table)) / fs, np.random.default_rng(lost)).round(3)
    kept = np.delete(np.arange(len(table)), np.s_[1700 : 1700 + lost])
    frame, rate, start, notes = steady(table.iloc[kept].reset_index(drop=True), stamps[kept])
    assert rate == pytest.approx(fs, rel=1e-3) and abs(start) < 0.015 and "arrival" in notes[0]
    assert np.array_equal(frame.dropna(), table.iloc[kept]) and len(frame) == pytest.approx(len(table), abs=1)


@pytest.mark.parametrize("seed", range(3))
def test_true_stamps_of_uneven_sampling_are_believed(seed):
    stamps = np.cumsum(np.random.default_rng(seed).uniform(0.002, 0.018, 3000))
    frame, fs, start, notes = steady(pd.DataFrame({"x": np.sin(6 * stamps)}), stamps)
    assert "jitter" in notes[0] and np.abs(frame.x - np.sin(6 * (start + frame.index / fs))).max() < 0.01


def test_rows_in_pairs_with_frequent_losses_keep_their_rate(foot):
    rows = np.arange(len(foot))
    stamps = rows // 2 * 0.02 + rows % 2 * 0.0008 + np.repeat(np.random.default_rng(0).uniform(0, 0.004, 3000), 2)
    kept = (rows < 3000) | (rows % 26 < 20)
    frame, fs, _, _ = steady(foot.data[kept].reset_index(drop=True), stamps[kept])
    assert fs == pytest.approx(100, abs=0.5) and frame.isna().mean().max() == pytest.approx(1 - kept.mean(), abs=0.02)


@pytest.mark.parametrize("share", [0.005, 0.03])
@pytest.mark.parametrize("delay", [0.001, 0.003])
def test_single_lost_rows_are_not_taken_for_a_lower_rate(foot, share, delay):
    rng = np.random.default_rng(0)
    stamps = np.maximum.accumulate(np.arange(len(foot)) / 102 + rng.exponential(delay, len(foot))).round(4)
    kept = rng.random(len(foot)) > share
    frame, fs, _, _ = steady(foot.data[kept].reset_index(drop=True), stamps[kept])
    assert fs == pytest.approx(102, abs=0.05) and (frame == foot.data.reindex(frame.index)).mean().min() > 0.95 - share


def test_a_real_walk_by_radio_is_as_steady_as_it_was(trials, tmp_path):
    rec = trials["pp02", "2Reg"][0].select("left_foot.acc", "left_foot.gyr").between(20)
    table = rec.data[::2]
    table.assign(time=DELAYS["random"](np.arange(len(table)) / 50, np.random.default_rng(0))).to_csv(
        tmp_path / "walk.csv", index=False
    )
    by_radio = gb.read(tmp_path / "walk.csv", units=rec.units)
    found, true = (gb.spatiotemporal(each).used for each in (by_radio, gb.Recording(table, 50, units=rec.units)))
    assert found.stride_length.std() == pytest.approx(true.stride_length.std(), rel=0.02)
    assert gb.check(by_radio).query("check == 'time stamps'").verdict.item() == "mended"


@pytest.mark.parametrize("way", ["jitter", "another rate"])
def test_clipping_is_still_seen_after_resampling(way):
    fine, rng = gb.simulate_walk(40, fs=1000).select("left_foot.acc"), np.random.default_rng(0)
    narrow = fine.data.clip(-25, 25)
    if way == "jitter":
        rows = np.cumsum(rng.integers(6, 15, 3800))
        frame, fs, _, _ = steady(narrow.iloc[rows].reset_index(drop=True), rows / 1000)
        rec = gb.Recording(frame, fs, units="m/s²")
    else:
        faster = gb.Recording({"waist.acc_z": np.zeros(5120)}, 128)
        rec = of_several_rates([gb.Recording(narrow[::10], 100, units="m/s²"), faster], "joined")
    assert gb.check(rec).query("check == 'clipping'").value.item() > 30 and rec.data.abs().max(axis=None) == 25

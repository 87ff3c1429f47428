"""The scores of the checks on sensors, shared by the tests and the validation page."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from real_life import every
from scipy.signal import find_peaks
from scoring import at_hand

import gaitbook as gb

WITH_FEET = ("movingreality", "felius", "llio", "gaitmap", "xio", "parkinson", "voisard")
WITHOUT = ("oxford", "therapy", "mobgap", "gaitprint", "moore")
Named = dict[tuple[str, ...], gb.Recording]


def recordings(names: tuple[str, ...]) -> Named:
    """Every recording of these datasets that is at hand, by dataset, person and trial."""
    found = {}
    for name in filter(at_hand, names):
        for person, trial in gb.datasets.trials(name).to_numpy():
            found[name, person, trial] = gb.datasets.load(name, person=person, trial=trial)
    return found


def feet_of(walks: Named) -> Named:
    """Each foot's accelerometer and gyroscope alone, in m/s² and deg/s."""
    feet, names = {}, [f"foot.{kind}_{axis}" for kind in ("acc", "gyr") for axis in "xyz"]
    for key, rec in walks.items():
        for side in ("", "left_", "right_"):
            if {side + name for name in names} <= set(rec.channels):
                scales = [{"g": 9.80665, "rad/s": np.degrees(1)}.get(rec.units[side + name], 1) for name in names]
                data = (rec.data[[side + name for name in names]] * scales).set_axis(names, axis=1)
                feet[*key, side] = gb.Recording(data, rec.fs, units={"acc": "m/s²", "gyr": "deg/s"})
    return feet


def doubted(walks: Named) -> pd.Series:
    """Per recording: the checks that call it doubtful, or ''."""
    return pd.Series(
        {key: ", ".join(gb.check(rec).query("verdict == 'doubtful'")["check"].unique()) for key, rec in walks.items()}
    )


def corridor_lengths() -> pd.Series:
    """Per walk after a stroke in felius that has a whole lap: the median metres from one turn to the next."""
    rows = {}
    for key, rec in every("felius", "foot").items():
        if key[0].startswith("S"):
            strides = gb.spatiotemporal(rec).strides
            turning = strides["turn"].fillna(0).rolling(7, center=True, min_periods=1).sum().abs()
            turns = find_peaks(turning.rolling(5, center=True, min_periods=1).mean(), height=80, distance=6)[0]
            metres = strides["stride_length"].fillna(strides["stride_length"].median()).cumsum().to_numpy() / 100
            if len(turns) > 1:
                rows[key] = np.median(np.diff(metres[turns - 1]))
    return pd.Series(rows)


def _mean_length(rec: gb.Recording) -> float:
    return gb.spatiotemporal(rec).used["stride_length"].mean()


def offset_effects(feet: Named) -> pd.DataFrame:
    """Per foot: the % by which 7 deg/s about a random axis changes its mean length, whole and without standing."""
    rows, rng = {}, np.random.default_rng(0)
    for key, rec in feet.items():
        axis, strides = rng.normal(size=3), gb.spatiotemporal(rec).strides
        offset = np.r_[0, 0, 0, 7 * axis / np.linalg.norm(axis)]
        walking = rec.between(strides["start"].iloc[1] / rec.fs, strides["stop"].iloc[-2] / rec.fs)
        rows[key] = {
            name: 100 * abs(_mean_length(replace(each, data=each.data + offset)) / _mean_length(each) - 1)
            for name, each in {"as recorded": rec, "without standing": walking}.items()
        }
    return pd.DataFrame(rows).T


def _times(rec: gb.Recording, acc: Any = 1, gyr: Any = 1) -> gb.Recording:
    return replace(rec, data=rec.data * np.r_[np.broadcast_to(acc, 3), np.broadcast_to(gyr, 3)])


def _reversed(rec: gb.Recording, kind: str, rank: int) -> gb.Recording:
    axis = np.argsort(-rec.select(kind).data.std().to_numpy())[rank]
    return _times(rec, **{kind: np.where(np.arange(3) == axis, -1, 1)})


def _exchanged(rec: gb.Recording) -> gb.Recording:
    return replace(rec, data=rec.data.iloc[:, [0, 1, 2, 4, 3, 5]].set_axis(rec.channels, axis=1))


FAULTS = {  # how to plant each, and the words that name it
    "gyroscope times 1/8": (lambda rec: _times(rec, gyr=1 / 8), "multiplying"),
    "gyroscope times 1/2": (lambda rec: _times(rec, gyr=1 / 2), "multiplying"),
    "gyroscope times 2": (lambda rec: _times(rec, gyr=2), "multiplying"),
    "gyroscope's main axis reversed": (lambda rec: _reversed(rec, "gyr", 0), "axes"),
    "its quietest axis reversed": (lambda rec: _reversed(rec, "gyr", 2), "axes"),
    "two of its axes exchanged": (_exchanged, "axes"),
    "accelerometer's main axis reversed": (lambda rec: _reversed(rec, "acc", 0), "axes"),
    "accelerometer times 2": (lambda rec: _times(rec, acc=2), "accelerometer's scale"),
    "half the rate": (lambda rec: replace(rec, fs=rec.fs / 2), "rate is most likely"),
    "twice the rate": (lambda rec: replace(rec, fs=rec.fs * 2), "rate is most likely"),
    "100 Hz for 128": (lambda rec: replace(rec, fs=rec.fs / 1.28), "rate is most likely"),
}


def faults_found(feet: Named) -> pd.DataFrame:
    """Per planted fault: the % of feet in which it is doubted, and in which its cause is the first one named."""
    rows = {}
    for fault, (plant, words) in FAULTS.items():
        notes = [
            gb.check(plant(rec)).query("verdict == 'doubtful' and check != 'clipping'")["note"] for rec in feet.values()
        ]
        rows[fault] = {
            "doubted": 100 * np.mean([len(each) > 0 for each in notes]),
            "named": 100 * np.mean([each.head(1).str.contains(words).any() for each in notes]),
        }
    return pd.DataFrame(rows).T

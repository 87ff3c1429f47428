"""The scores of activity recognition, shared by the tests, the study and the validation page."""

import functools
import itertools
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
from real_life import every
from recogniser import LABELS, LEVEL, PEOPLE, PLACES, SPORTS, accelerometers, activity, examples, train
from scipy.signal import welch

import gaitbook as gb
from gaitbook.activity import recognition
from gaitbook.activity.activities import find_walking
from gaitbook.activity.bouts import find_bouts
from gaitbook.sensors.units import inertial_places

training = functools.cache(examples)


@functools.cache
def network_without(dataset: str, person: str = "") -> recognition.Network:
    """A network that has not seen this dataset, or this person of it."""
    table, rows = training()
    unseen = (table["dataset"] == dataset) & ((table["person"] == person) | (not person))
    return train(rows[~unseen], table["label"][~unseen])


def without(dataset: str, person: str = "") -> Any:
    """A context in which gaitbook uses that network."""
    return mock.patch.object(recognition, "trained_network", lambda: network_without(dataset, person))


def true_stride(rec: gb.Recording) -> float:
    """A stride of `activities` from the peak of the thighs' spectrum of turning, by none of gaitbook's methods."""
    frequencies, power = welch(
        rec.select("right_thigh.gyr", "left_thigh.gyr").data.to_numpy(), rec.fs, nperseg=1024, axis=0
    )
    return float(1 / frequencies[(power.sum(axis=1) * (frequencies < 1.8)).argmax()])


def one_sensor_scores(*kinds: str, names: list[str] | None = None) -> pd.DataFrame:
    """Per person, activity and place, with that person left out: the shares of the time, and the stride's ratio."""
    rows = []
    for person in PEOPLE:
        with without("activities", person):
            for name in names or LABELS:
                rec = activity(person, name)
                for place in PLACES:
                    walking = find_walking(rec.select(*(f"{place}.{kind}" for kind in kinds)))
                    on_foot = np.isfinite(walking.pace).mean()
                    ratio = walking.pace / true_stride(rec)
                    shares = on_foot, on_foot + walking.vetoed / rec.duration, np.mean(walking.pace_of("running") > 0)
                    rows.append((person, name, place.split("_")[-1], *shares, np.mean(np.abs(ratio - 1) < 0.1)))
    return pd.DataFrame(
        rows, columns=["person", "activity", "place", "on foot", "rules alone", "running", "right stride"]
    )


def stride_ratios() -> pd.Series:
    """The stride table's median stride over the true one: in running from each sensor, and among tight turns."""
    ratios = {}
    for person in PEOPLE:
        rec = activity(person, "running")
        with without("activities", person):
            for place, kind in itertools.product(PLACES, ["", ".acc"]):
                ratios["running", person, place + kind] = median_stride(rec.select(place + kind)) / true_stride(rec)
    with without("parkinson"):
        for (person, _), rec in every("parkinson").items():
            true = median_stride(rec.select("left_foot", "right_foot"))
            ratios |= {
                ("parkinson", person, own): median_stride(rec.select(own)) / true for own in ("waist", "waist.acc")
            }
    return pd.Series(ratios)


def median_stride(rec: gb.Recording) -> float:
    return float(gb.spatiotemporal(rec).strides["stride_time"].median())


def by_place(scores: pd.DataFrame, column: str) -> pd.Series:
    """The mean of `column` in per cent by place and over the places, for sports, level walking and running."""
    kinds = dict.fromkeys(SPORTS, "sports") | dict.fromkeys(LEVEL, "level walking") | {"running": "running"}
    means = 100 * scores.groupby([scores["activity"].map(kinds), "place"])[column].mean().unstack()
    return means.assign(mean=means.mean(axis=1)).loc[["sports", "level walking", "running"]].stack()


def walking_kept(dataset: str) -> pd.Series:
    """Per trial and single sensor, with the whole dataset left out: the share of the rules' bouts that is kept."""
    shares = {}
    with without(dataset):
        for key, rec in every(dataset).items():
            for place in inertial_places(rec):
                if accelerometers(alone := rec.select(place)) and (proposed := np.sum(find_bouts(alone).pace > 0)):
                    shares[*key, place] = 1 - find_walking(alone).vetoed * rec.fs / proposed
    return pd.Series(shares)

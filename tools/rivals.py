"""The scores of gaitmap, mobgap and scikit-digital-health beside ours. `make validation` installs them."""

import os
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from real_life import every, length_errors, walking_scores
from recogniser import LEVEL, PEOPLE, PLACES, SPORTS, activity

import gaitbook as gb
from gaitbook.strides.path import foot_paths

TOOLS = Path(__file__).parent
PYTHON = os.environ.get("GAITBOOK_PEERS", TOOLS.parent / ".peers/bin/python")
FACTORS = {"g": 9.80665, "m/s²": 1, "rad/s": 180 / np.pi, "deg/s": 1}


def signal(rec: gb.Recording, kind: str) -> Any:
    """The accelerometer in m/s², or the gyroscope in deg/s."""
    part = rec.select(kind)
    return part.data.interpolate().to_numpy() * FACTORS[part.units[part.channels[0]]]


def ask(job: str, recordings: Iterable[gb.Recording]) -> list[dict[str, Any]]:
    """A peer's answers for recordings of one sensor each, from one process, because the peers are slow to start."""
    with tempfile.TemporaryDirectory() as folder:
        files: list[Path] = []
        for rec in recordings:
            files.append(Path(folder, f"{len(files)}.npz"))
            np.savez(files[-1], fs=rec.fs, acc=signal(rec, "acc"), gyr=signal(rec, "gyr"))
        subprocess.run([PYTHON, TOOLS / "peers.py", job, *files], check=True, timeout=900)
        return [dict(np.load(file)) for file in files]


def daily_life() -> pd.DataFrame:
    """Per detector of mobgap and person: the scores of `real_life.walking_scores`."""
    rows, days = {}, every("mobgap", "Test11")
    for ((person, _), rec), found in zip(days.items(), ask("walking", days.values())):
        for name in ("GsdIluz", "GsdIonescu"):
            rows[f"mobgap, {name}", person] = walking_scores(rec, found[f"{name} bouts"], found[f"{name} contacts"])
    return pd.DataFrame(rows).T.sort_index()


def activity_shares() -> pd.DataFrame:
    """Per person, activity and place of `activities`: the share of the time that each peer calls walking."""
    whole = {(person, name): activity(person, name) for person in PEOPLE for name in [*SPORTS, *LEVEL, "running"]}
    alone = {(*key, place): rec.select(place) for key, rec in whole.items() for place in PLACES}
    keys = pd.DataFrame(list(alone), columns=["person", "activity", "place"])
    keys["place"] = keys["place"].str.split("_").str[-1]
    return keys.join(pd.DataFrame(ask("shares", alone.values())).astype(float))


def lengths(path: Any, stances: Any) -> Any:
    """The level distances in cm between the positions, in metres, at the samples `stances`."""
    return 100 * np.linalg.norm(np.diff(path[stances, :2], axis=0), axis=1)


def llio_errors() -> pd.DataFrame:
    """Every stride of llio: its kind, and the error in cm of each method."""
    table, walks = length_errors(), every("llio").values()
    theirs = [lengths(found["path"], rec.truth.events["sample"]) for rec, found in zip(walks, ask("path", walks))]
    kind = np.where(table["walking"], "llio, walking", "llio, the rest")
    return pd.DataFrame({"strides": kind, "gaitbook": table["error"], "RtsKalman": np.hstack(theirs) - table["true"]})


def gaitmap_errors() -> pd.DataFrame:
    """The same for the gaitmap walk, against its heel markers a quarter of a second after each landing."""
    imu, markers, tables = gb.datasets.load("gaitmap"), gb.datasets.load("gaitmap", trial="mocap"), []
    answers = ask("path", [imu.select("left_foot"), imu.select("right_foot")])
    for (foot, ours), found in zip(gb.spatiotemporal(imu).strides.groupby("foot"), answers):
        flat = (ours[["start", "stop"]].to_numpy() + round(0.25 * imu.fs)).clip(max=len(imu) - 3)
        heel = markers.select(f"{foot}_heel").data.to_numpy() / 1000
        true = np.hstack([lengths(heel, (pair * markers.fs / imu.fs).astype(int)) for pair in flat])
        theirs = np.hstack([lengths(found["path"], pair) for pair in flat])
        tables.append(pd.DataFrame({"gaitbook": ours["stride_length"] - true, "RtsKalman": theirs - true}))
    return pd.concat(tables).assign(strides="gaitmap")


def length_scores(errors: pd.DataFrame) -> pd.DataFrame:
    """Per kind of stride: how many have a value of ours, and each method's absolute errors on just those."""
    sizes = errors.set_index("strides").abs()
    scores = sizes.dropna().groupby("strides").agg(["median", "mean"])
    scores.columns = [f"{method}, {score} (cm)" for method, score in scores.columns]
    counts = sizes["gaitbook"].notna().groupby("strides")
    return pd.concat([pd.DataFrame({"n": counts.size(), "with a value (%)": 100 * counts.mean()}), scores], axis=1)


def loops() -> pd.DataFrame:
    """The two closed loops of xio, in metres: their length, and how far from its start each method ends."""
    rows, walks = {}, every("xio")
    for ((_, trial), rec), found in zip(walks.items(), ask("path", walks.values())):
        events = gb.gait_events(rec)
        leaves, lands = events.samples("unknown", "toe_off"), events.samples("unknown")
        begins = np.r_[leaves[0] - round(rec.fs), lands[:-1]]  # the stride table has no row for the first swing
        swings = pd.DataFrame({"begins": begins, "toe_off": leaves, "ends": lands})
        ours = foot_paths(signal(rec, "acc"), signal(rec, "gyr"), swings, rec.fs).table
        heading = np.radians(ours["turn"].cumsum() - ours["turn"] / 2)
        gap = abs((ours["stride_length"] * np.exp(1j * heading)).sum())
        rows[trial, "gaitbook"] = ours["stride_length"].sum(), gap
        stances = np.r_[begins[0], lands + round(0.25 * rec.fs)]
        rows[trial, "RtsKalman"] = lengths(found["path"], stances).sum(), lengths(found["path"], stances[[0, -1]])[0]
    return pd.DataFrame(rows, index=["length (m)", "gap (m)"]).T / 100

"""The peers' answers for some recordings: python peers.py JOB FILE.npz...

This runs in the peers' own environment, because they hold numpy and pandas back. Each answer replaces its file.
"""

import os
import sys
import time
import warnings
from typing import Any

import numpy as np
import pandas as pd

BODY_AXES = [f"{kind}_{axis}" for kind in ("acc", "gyr") for axis in ("is", "ml", "pa")]


def kalman_path(acc: Any, gyr: Any, fs: float) -> dict[str, Any]:
    """A foot's positions by RtsKalman with its defaults, started at the foot's first rest with gravity along z."""
    from gaitmap.trajectory_reconstruction import RtsKalman
    from gaitmap.utils.rotations import get_gravity_rotation

    width = round(0.1 * fs)
    fastest = pd.Series(np.linalg.norm(gyr, axis=1)).rolling(width).max()
    stop = int((fastest < 20).idxmax()) + 1
    upright = get_gravity_rotation(acc[stop - width : stop].mean(axis=0))
    signals = np.c_[upright.apply(acc), upright.apply(gyr)][stop - width :]
    data = pd.DataFrame(signals, columns=[f"{kind}_{axis}" for kind in ("acc", "gyr") for axis in "xyz"])
    path = RtsKalman().estimate(data, sampling_rate_hz=fs).position_.to_numpy()[1:]
    return {"path": np.r_[np.zeros((stop - width, 3)), path]}


def trunk_walking(acc: Any, gyr: Any, fs: float) -> dict[str, Any]:
    """Bouts and contacts by the detectors of mobgap's two pipelines, with their defaults."""
    from mobgap.gait_sequences import GsdIluz, GsdIonescu
    from mobgap.initial_contacts import IcdIonescu

    data, answers = pd.DataFrame(np.c_[acc, gyr], columns=BODY_AXES), {}
    for detector in (GsdIluz, GsdIonescu):
        spans = detector().detect(data, sampling_rate_hz=fs).gs_list_[["start", "end"]].to_numpy(int)
        found = [(a, IcdIonescu().detect(data.iloc[a:b], sampling_rate_hz=fs).ic_list_["ic"]) for a, b in spans]
        answers[f"{detector.__name__} bouts"] = spans
        answers[f"{detector.__name__} contacts"] = np.concatenate([a + each.to_numpy(int) for a, each in found])
    return answers


def shares_walking(acc: Any, gyr: Any, fs: float) -> dict[str, Any]:
    """The share of the time that each detector of mobgap and scikit-digital-health calls walking."""
    from mobgap.gait_sequences import GsdIluz, GsdIonescu
    from scipy.spatial.transform import Rotation
    from skdh.context import Ambulation, PredictGaitLumbarLgbm

    upright = Rotation.align_vectors([[1, 0, 0]], [acc.mean(axis=0)])[0]  # mobgap wants its first axis to point up
    data, shares = pd.DataFrame(np.c_[upright.apply(acc), upright.apply(gyr)], columns=BODY_AXES), {}
    for detector in (GsdIluz, GsdIonescu):
        spans = detector().detect(data, sampling_rate_hz=fs).gs_list_
        shares[f"mobgap, {detector.__name__}"] = (spans["end"] - spans["start"]).sum() / len(acc)
    given = {"time": np.arange(len(acc)) / fs, "accel": acc / 9.80665, "fs": fs}
    found = PredictGaitLumbarLgbm().predict(**given)
    shares["scikit-digital-health, lower back"] = (
        np.sum(found["Gait Bout Stop"] - found["Gait Bout Start"]) * fs / len(acc)
    )
    shares["scikit-digital-health, wrist"] = np.mean(Ambulation().predict(**given)["ambulation_3s_epochs_predictions"])
    return shares


def chain_seconds(acc: Any, gyr: Any, fs: float) -> dict[str, Any]:
    """The best of three times for mobgap's bouts, contacts, sides and turns, as in its pipeline for the healthy."""
    from mobgap.gait_sequences import GsdIluz
    from mobgap.initial_contacts import IcdIonescu
    from mobgap.laterality import LrcUllrich
    from mobgap.turning import TdElGohary

    data, times = pd.DataFrame(np.c_[acc, gyr], columns=BODY_AXES), []
    for _ in range(3):
        started, contacts = time.perf_counter(), 0
        for start, stop in GsdIluz().detect(data, sampling_rate_hz=fs).gs_list_[["start", "end"]].to_numpy(int):
            bout = data.iloc[start:stop]
            found = IcdIonescu().detect(bout, sampling_rate_hz=fs).ic_list_
            contacts += len(LrcUllrich().predict(bout, found, sampling_rate_hz=fs).ic_lr_list_)
            TdElGohary().detect(bout, sampling_rate_hz=fs)
        times.append(time.perf_counter() - started)
    return {"seconds": min(times), "contacts": contacts}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    os.environ["MPLBACKEND"] = "agg"  # a notebook hands down its own, which the peers' environment lacks
    job = {"path": kalman_path, "walking": trunk_walking, "shares": shares_walking, "chain": chain_seconds}[sys.argv[1]]
    for name in sys.argv[2:]:
        given = dict(np.load(name))
        np.savez(name, **job(given["acc"], given["gyr"], float(given["fs"])))

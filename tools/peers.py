"""gaitmap's and mobgap's answers for some recordings: python peers.py JOB FILE.npz...

This runs in the peers' own environment, because they hold numpy and pandas back. Each answer replaces its file.
"""

import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd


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

    names = [f"{kind}_{axis}" for kind in ("acc", "gyr") for axis in ("is", "ml", "pa")]
    data, answers = pd.DataFrame(np.c_[acc, gyr], columns=names), {}
    for detector in (GsdIluz, GsdIonescu):
        spans = detector().detect(data, sampling_rate_hz=fs).gs_list_[["start", "end"]].to_numpy(int)
        found = [(a, IcdIonescu().detect(data.iloc[a:b], sampling_rate_hz=fs).ic_list_["ic"]) for a, b in spans]
        answers[f"{detector.__name__} bouts"] = spans
        answers[f"{detector.__name__} contacts"] = np.concatenate([a + each.to_numpy(int) for a, each in found])
    return answers


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    job = {"path": kalman_path, "walking": trunk_walking}[sys.argv[1]]
    for name in sys.argv[2:]:
        given = dict(np.load(name))
        np.savez(name, **job(given["acc"], given["gyr"], float(given["fs"])))

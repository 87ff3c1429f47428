"""Train the network that recognises activities. `python tools/recogniser.py` stores it in nbs/activity/network.json."""

import json
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import rhythms
from notebooks import NBS
from real_life import every
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

import gaitbook as gb
from gaitbook.activity.bouts import find_bouts
from gaitbook.activity.recognition import CLASSES, FARTHEST, WINDOW_RATE, WINDOW_SECONDS, Network, cut_windows, features
from gaitbook.recordings.signals import sample_at
from gaitbook.sensors.checked import checked, inertial
from gaitbook.simulation.rhythms import runner

WALKING, RUNNING, NEITHER = range(len(CLASSES))
PEOPLE = [f"p{number}" for number in range(1, 6)]
SPORTS = ["cycling_upright", "cycling_recumbent", "rowing", "jumping"]
LEVEL = ["walking_outside", "treadmill"]
LABELS = dict.fromkeys([*LEVEL, "treadmill_incline", "stairs_up", "stairs_down"], WALKING) | {"running": RUNNING}
LABELS |= dict.fromkeys([*SPORTS, "stepper", "cross_trainer"], NEITHER)
WALKS = ["felius", "oxford", "llio", "movingreality", "parkinson", "xio"]  # voisard and mobgap are for tests alone


SOURCE_NUMBERS = {"stairs_up": 5, "stairs_down": 6, "walking_outside": 9, "treadmill": 10, "treadmill_incline": 11}
SOURCE_NUMBERS |= {"running": 12, "stepper": 13, "cross_trainer": 14, "cycling_recumbent": 15, "cycling_upright": 16}
SOURCE_NUMBERS |= {"rowing": 17, "jumping": 18}
PLACES = ["chest", "right_wrist", "left_wrist", "right_thigh", "left_thigh"]


def activity(person: str, name: str) -> gb.Recording:
    """Two minutes of one of Barshan & Altun's activities: from a joined table, or else from the archive's pieces."""
    folder, units = gb.datasets.folder() / "activities", {"acc": "m/s²", "gyr": "rad/s"}
    if (file := folder / person / f"{name}.csv.gz").exists():
        return gb.read(file, fs=25, units=units)
    if not (pieces := sorted(folder.glob(f"a{SOURCE_NUMBERS[name]:02}/{person}/s*.txt"))[:24]):
        raise gb.GaitbookError(f"{folder} has no {name}. Put the folders a01 to a19 of doi:10.24432/C5C59F there.")
    names = [f"{place}.{kind}_{axis}" for place in PLACES for kind in ("acc", "gyr", "mag") for axis in "xyz"]
    table = pd.concat([pd.read_csv(piece, names=names) for piece in pieces], ignore_index=True)
    return gb.Recording(table.filter(regex="acc|gyr"), 25, units=units)


def accelerometers(rec: gb.Recording) -> list[Any]:
    """Each accelerometer of `rec`, in m/s²."""
    rec = checked(rec)
    return [inertial(rec, place).acc for place, own in rec.calibrations.items() if own.feels_gravity]


def on_foot(rec: gb.Recording, runs: bool) -> Any:
    """The label of each sample of a walk: -1 outside the rules' bouts. If it has `runs`, they have little stance."""
    labels = np.where(np.isfinite(find_bouts(rec).pace), WALKING, -1)
    for stride in gb.spatiotemporal(rec, activity="walking").strides.itertuples() if runs else ():
        labels[stride.start : stride.stop] = RUNNING if stride.pct_stance < 50 else WALKING
    return labels


def signals(rng: np.random.Generator) -> Iterator[tuple[str, str, Any, float, Any, int]]:
    """Every training signal: its dataset, person, samples, rate and labels, and how many windows to draw from it."""
    for person in PEOPLE:
        for name, label in LABELS.items():
            for acc in accelerometers(activity(person, name)):
                yield "activities", person, acc, 25, label, 150 if name in [*SPORTS, "running"] else 70
    for (person, _), rec in every("therapy", "test").items():
        for acc in accelerometers(rec):
            if acc.std(axis=0).max() > 1:  # the limb that does the exercise
                yield "therapy", person, acc, rec.fs, NEITHER, 50
    for dataset in WALKS:
        for (person, trial), rec in every(dataset).items():
            labels, is_foot = on_foot(rec, runs=dataset == "llio"), dataset == "movingreality" or "foot" in trial
            for acc in accelerometers(rec):
                yield dataset, person, acc, rec.fs, labels, 400 if dataset == "oxford" else 40 if is_foot else 180
    for person in range(40):
        kind = ["forward", "forward", "backward", "sidestep", "free"][person % 5]
        stride = float(np.exp(rng.uniform(np.log(0.7), np.log(1.5 if person % 2 else 3.9))))
        walk = gb.simulate_walk(40, fs=50, person=person, seed=person, activity=kind, stride_time=stride)
        for acc in accelerometers(walk):
            yield "simulated", "", acc, 50, WALKING, 35
        run = runner(rng.uniform(0.62, 0.85), rng.uniform(0.65, 0.95), seed=person)
        yield "simulated", "", run.data.to_numpy(), run.fs, RUNNING, 10
    for rhythm in [*rhythms.RHYTHMS, rhythms.ride] * 120:
        yield "simulated", "", rhythm(rng), rhythms.FS, NEITHER, 10


def varied(windows: Any, labels: Any, rng: np.random.Generator) -> Any:
    """`windows` as other people might give them: stronger or weaker, tilting, noisy, and with walks that stop."""
    n, time = len(windows), np.arange(WINDOW_SECONDS * WINDOW_RATE) / WINDOW_RATE

    def some(share: float) -> Any:
        return rng.random((n, 1, 1)) * (rng.random((n, 1, 1)) < share)

    def wander(seconds: float) -> Any:
        noise = gaussian_filter1d(rng.normal(size=windows.shape), seconds * WINDOW_RATE)
        return noise / noise.std()

    mean = windows.mean(axis=2, keepdims=True)
    gain = np.exp(rng.normal(0, 0.2, (n, 1, 1)) + rng.normal(0, 0.12, (n, 3, 1)))
    half_length = np.where((labels != NEITHER) & (rng.random(n) < 0.2), rng.uniform(1.5, 3, n), 9)[:, None, None]
    under_way = (1 + np.tanh(3 * (half_length - np.abs(time - rng.uniform(1.5, 4.5, (n, 1, 1)))))) / 2
    moved = mean + (windows - mean) * gain * under_way + 0.3 * some(0.4) * wander(0.06) + 0.1 * some(0.5) * wander(0.03)
    tilt = Rotation.from_rotvec((12 * some(0.4) * wander(0.8)).mT.reshape(-1, 3), degrees=True)
    return tilt.apply(moved.mT.reshape(-1, 3)).reshape(n, -1, 3).mT.astype(np.float32)


def examples(seed: int = 0) -> tuple[pd.DataFrame, Any]:
    """A row for each training window with its dataset, person and label; and the windows' features."""
    rng, tables, found = np.random.default_rng(seed), [], []
    for dataset, person, acc, fs, labels, count in signals(rng):
        labels = np.broadcast_to(labels, len(acc))
        for tempo in np.exp(rng.uniform([-0.25, -0.05, 0.05], [-0.05, 0.05, 0.16])):  # as if slower or quicker
            rate = fs * tempo
            if rng.random() < 0.1:  # as a slow device would have recorded it
                windows = cut_windows(sample_at(acc, np.arange(0, len(acc), rate / 12.5)), 12.5)
            else:
                windows = cut_windows(acc, rate)
            own = labels[((2 * np.arange(len(windows)) + 3) * rate).astype(int)]
            usable = np.flatnonzero((own >= 0) & np.isfinite(windows).all(axis=(1, 2)))
            if len(usable):
                drawn = rng.choice(usable, count // 3)
                found.append(features(varied(windows[drawn], own[drawn], rng)))
                tables += [(dataset, person, label) for label in own[drawn]]
    return pd.DataFrame(tables, columns=["dataset", "person", "label"]), np.vstack(found)


def train(rows: Any, labels: Any, seed: int = 0) -> Network:
    """A network for some `rows` of features and their `labels`."""
    centre, spread = rows.mean(axis=0), rows.std(axis=0)
    learner = MLPClassifier((48,), alpha=0.2, max_iter=25, batch_size=500, learning_rate_init=0.003, random_state=seed)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # stopping early keeps it simple
        learner.fit(((rows - centre) / spread).clip(-FARTHEST, FARTHEST), labels)
    (hidden, output), (hidden_bias, output_bias) = learner.coefs_, learner.intercepts_
    return Network(centre, spread, hidden, hidden_bias, output, output_bias)


if __name__ == "__main__":
    table, rows = examples()
    weights = train(rows, table["label"])._asdict()
    stored = {"credit": "Trained on public recordings that studies/activities lists and credits."}
    stored |= {name: np.round(each.astype(float), 4).tolist() for name, each in weights.items()}
    (NBS / "activity/network.json").write_text(json.dumps(stored, separators=(",", ":")) + "\n")

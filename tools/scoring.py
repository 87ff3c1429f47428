"""The scores on real recordings, shared by the tests and the validation page."""

import itertools
import os
import platform
import re
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation

import gaitbook as gb
from gaitbook.recordings.gaps import stretches
from gaitbook.recordings.recording import triads
from gaitbook.recordings.signals import evenly, sample_at
from gaitbook.sensors.samples import force_levels
from gaitbook.strides.contacts import without_chatter

REFERENCE = Path("reference/movingreality_strides.csv")


def at_hand(name: str) -> bool:
    """Whether a dataset that is not offered for download has been put in the folder. If not, say how to get it."""
    try:
        return bool(gb.datasets.fetch(name))
    except gb.GaitbookError as refusal:
        print(f"Left out: {refusal}")
        return False


def mid_swings(rec: gb.Recording) -> Any:
    """A plain reference: the peaks of the left foot's turning in its swings, found with none of gaitbook's methods."""
    gyr = gaussian_filter1d(np.nan_to_num(rec.select("left_foot.gyr").data.to_numpy()), 0.08 * rec.fs, axis=0)
    rate = gyr @ np.linalg.eigh(np.cov(gyr.T))[1][:, -1]
    options = [
        find_peaks(sign * rate, 0.3 * np.quantile(sign * rate, 0.99), distance=0.7 * rec.fs)[0] for sign in (1, -1)
    ]
    return min(options, key=lambda peaks: np.abs(np.diff(np.log(np.diff(peaks)))).mean())  # the evener of the two signs


def movingreality(data: Path) -> dict[tuple[str, str], tuple[gb.Recording, Any]]:
    """Every Movin(g)Reality trial, by person and trial, with the shank's reference strides if `data` has them."""
    listed = gb.datasets.trials("movingreality").query("trial != 'cameras'")[["person", "trial"]].to_numpy()
    walks = {(who, what): gb.datasets.load("movingreality", person=who, trial=what) for who, what in listed}
    if not (data / REFERENCE).exists():
        return {key: (rec, mid_swings(rec)) for key, rec in walks.items()}
    strides = pd.read_csv(data / REFERENCE).groupby(["person", "trial"])["sample"]
    return {key: (walks[key], own.to_numpy()) for key, own in strides}


def split(rec: gb.Recording) -> tuple[gb.GaitModel, gb.Recording]:
    """Without the first 15 s: a model of the first 70%, and the rest."""
    rec = rec.between(15)
    model = gb.fit(rec.between(0, 0.7 * rec.duration))
    return model, rec.between(0.7 * rec.duration).select(*model.channels)


def turned(rec: gb.Recording, degrees: float, rng: np.random.Generator) -> gb.Recording:
    """`rec` with each sensor turned about a random axis."""
    data = rec.data.copy()
    for axes in triads(rec.channels).values():
        axis = rng.normal(size=3)
        data[axes] = (
            data[axes].to_numpy() @ Rotation.from_rotvec(degrees * axis / np.linalg.norm(axis), True).as_matrix()
        )
    return replace(rec, data=data)


def drifting(rec: gb.Recording, by: float) -> gb.Recording:
    """`rec` played back with a pace that changes steadily, and ends quicker `by` this share."""
    at = np.cumsum(1 + by * np.linspace(0, 1, len(rec)))
    return replace(rec, data=pd.DataFrame(sample_at(rec.data.to_numpy(), at[at < len(rec) - 1]), columns=rec.channels))


def planted(
    model: gb.GaitModel,
    later: gb.Recording,
    cycles: pd.DataFrame,
    rng: np.random.Generator,
    size: float = 5,
    length: int = 3,
) -> tuple[gb.Recording, Any]:
    """`later` with a 100 ms half-sine, `size` cycle-to-cycle SDs high, in `length` cycles; and its samples."""
    channel, phase, first = rng.choice(model.channels), rng.random(), rng.integers(len(cycles) - length)
    own = model.cycles.query("regular")
    scatter = sample_at(model.recording.data[[channel]].to_numpy(), evenly(own["start"], own["stop"], 100)).std(axis=0)
    width, chosen = round(0.1 * later.fs), cycles.iloc[first : first + length]
    height = size * np.roll(scatter, -int(100 * phase))[: round(100 * width / model.rhythm.period)].mean()
    samples = (chosen["start"] + phase * (chosen["stop"] - chosen["start"])).to_numpy(int)[:, None] + np.arange(width)
    values = later.data[channel].to_numpy(copy=True)
    values[samples] += height * np.sin(np.pi * (np.arange(width) + 0.5) / width)
    return replace(later, data=later.data.assign(**{channel: values})), samples.ravel()


def is_found(result: Any, samples: Any) -> bool:
    """Whether a departure overlaps the planted samples, in a state that they touch."""
    rows = result.departures
    return bool(
        (
            (rows["start"] <= samples[-1]) & (rows["stop"] > samples[0]) & rows["state"].isin(result.states[samples])
        ).any()
    )


def detection_rate(
    model: gb.GaitModel, later: gb.Recording, tries: int, seed: int, remounted: bool = False, **change: Any
) -> float:
    """The share of `tries` planted changes that `compare` finds; if `remounted`, with each sensor turned by 20°."""
    rng, cycles = np.random.default_rng(seed), model.compare(later).cycles
    changed = [planted(model, later, cycles, rng, **change) for _ in range(tries)]
    worn = ((turned(rec, 20, rng) if remounted else rec, samples) for rec, samples in changed)
    return float(np.mean([is_found(model.compare(rec, remounted=remounted), samples) for rec, samples in worn]))


def departure_scores(walks: dict[tuple[str, str], gb.Recording], tries: int = 10) -> pd.DataFrame:
    """Per plain walk: false alarms, planted changes found, and the share of a stranger's cycles that depart."""
    rows, halves = {}, {key: split(rec) for key, rec in walks.items()}
    for seed, (key, (model, later)) in enumerate(halves.items()):
        others = [rec for (person, _), (_, rec) in halves.items() if person != key[0]]
        remounted = model.compare(turned(later, 20, np.random.default_rng(seed)), remounted=True)
        rows[key] = {
            "false alarms": model.compare(later).cycles["departs"].mean(),
            "false alarms, remounted": remounted.cycles["departs"].mean(),
            "planted found": detection_rate(model, later, tries, seed),
            "planted found, remounted": detection_rate(model, later, tries // 2, seed, remounted=True),
            "planted found, 2 cycles": detection_rate(model, later, tries, seed, length=2),
            "planted found, 3 SD": detection_rate(model, later, tries, seed, size=3),
            "strangers depart": np.mean([model.compare(rec).cycles["departs"].mean() for rec in others[seed % 4 :: 4]]),
        }
    return pd.DataFrame(rows).T


def drift_scores(walks: dict[tuple[str, str], gb.Recording]) -> pd.DataFrame:
    """Per plain walk, with its pace drifting 5% up and then down: false alarms as worn, and after remounting."""
    rows, rng = {}, np.random.default_rng(0)
    for (key, rec), by in itertools.product(walks.items(), (0.05, -0.05)):
        model, later = split(drifting(rec.select("left_foot", "right_foot"), by))
        results = model.compare(later), model.compare(turned(later, 20, rng), remounted=True)
        rows[*key, by] = [each.cycles["departs"].mean() for each in results]
    return pd.DataFrame(rows, index=["false alarms, drifting", "false alarms, drifting and remounted"]).T


def mimicry_scores(model: gb.GaitModel, method: str = "smooth") -> dict[str, float]:
    """The fidelity of as many mimicked cycles as the walk has regular ones."""
    score = gb.fidelity(model.mimic(int(model.cycles["regular"].sum()), method=method, seed=0))
    return {"told apart": score.told_apart, "novelty": score.novelty, "roughness": score.roughness}


def event_scores(events: Any, truth: Any) -> pd.DataFrame:
    """Per kind of event: F1 within 50 ms, and the bias and SD of the hits, over the stretch that the truth covers."""
    rows, fs = {}, events.recording.fs
    for event in ("heel_strike", "toe_off"):
        errors, found = [], 0
        for foot in events.contact:
            true, ours = truth.samples(foot, event) / fs, events.samples(foot, event) / fs
            ours = ours[(ours > true[0] - 0.3) & (ours < true[-1] + 0.3)]
            errors += [ours[np.abs(ours - moment).argmin()] - moment for moment in true]
            found += len(ours)
        hits = 1000 * np.array([error for error in errors if abs(error) <= 0.05])
        rows[event] = {"F1": 2 * len(hits) / (found + len(errors)), "bias (ms)": hits.mean(), "SD (ms)": hits.std()}
    return pd.DataFrame(rows).T


def force_errors(force: Any) -> dict[str, float]:
    """Trained on the first six cycles of a force at 100 Hz: RMS errors on the later ones, in % of the range."""
    events = gb.gait_events(gb.Recording({"left_foot.force_z": force}, 100))
    strikes, offs, samples = events.samples(), events.samples("left", "toe_off"), np.arange(len(force))
    model, length = gb.fit_floquet(force[: strikes[6] + 20], fs=100), round(np.diff(strikes[:7]).mean())
    template = sample_at(force[:, None], np.linspace(strikes[:6], strikes[1:7], length, endpoint=False)).mean(axis=1)[
        :, 0
    ]
    cycle = np.searchsorted(strikes, samples, "right") - 1
    share = np.interp(samples, strikes, np.arange(len(strikes))) % 1
    guesses = {
        "template": template[(samples - strikes[cycle]).clip(0, length - 1)],
        "Floquet": model.reconstruct(strikes, len(force)),
        "Floquet with toe-offs": model.reconstruct(strikes, len(force), offs),
        "never restarted": model.reconstruct(strikes, len(force), restart=False),
        "template stretched to the stride": np.interp(share * length, np.arange(length), template),
    }
    later = slice(strikes[6], strikes[-1])
    return {
        name: 100 * np.sqrt(np.mean((guess - force)[later] ** 2)) / np.ptp(force[later])
        for name, guess in guesses.items()
    }


def threshold_events(force: Any, share: float) -> tuple[Any, Any]:
    """The samples at which each whole stance passes `share` of the load, upwards and downwards."""
    empty, load = force_levels(force)
    level = (force - empty) / load
    stances = stretches(without_chatter(level > share, 10)[0])
    return np.array([(a, b) for a, b in stances if a > 0 and b < len(force) and level[a:b].max() > 0.5]).T


def force_spread(forces: dict[str, Any]) -> pd.DataFrame:
    """Errors with toe-offs over the template's, for each force, event threshold and choice of six training cycles."""
    rows = []
    for (name, force), share in itertools.product(forces.items(), (0.02, 0.03, 0.06, 0.1)):
        (strikes, offs), samples, even = threshold_events(force, share), np.arange(len(force)), np.linspace(0, 1, 101)
        cycle = np.searchsorted(strikes, samples, "right") - 1
        since = samples - strikes[cycle]
        for first in (0, 5, 10, 15):
            own = strikes[first : first + 7]
            training, length = force[max(0, own[0] - 20) : own[-1] + 20], round(np.diff(own).mean())
            template = np.mean([force[at : at + length] for at in own[:6]], axis=0)
            stance = sample_at(force[:, None], np.linspace(own[:6], offs[first : first + 6], 101)).mean(axis=1)[:, 0]
            guesses = {
                "template": template[since.clip(0, length - 1)],
                "Floquet": gb.fit_floquet(training, fs=100).reconstruct(strikes, len(force), offs),
                "stance template": np.interp(
                    since / (offs - strikes)[cycle], even, stance, right=force_levels(training)[0]
                ),
            }
            errors = pd.Series(
                {key: np.linalg.norm((each - force)[own[-1] : strikes[-1]]) for key, each in guesses.items()}
            )
            rows.append({"force": name, "threshold": share, **errors.iloc[1:] / errors["template"]})
    return pd.DataFrame(rows)


def synchrony_tests(walks: dict[tuple[str, str], gb.Recording]) -> pd.DataFrame:
    """The first 100 s of every walk's feet against those of each lower back: its own, or an unrelated one."""
    feet = {key: gb.fit(rec.between(0, 100)) for key, rec in walks.items()}
    backs = {key: rec.between(0, 100) for key, rec in walks.items() if "waist.acc_x" in rec.channels}
    backs = {key: gb.fit(rec, channels="waist.acc") for key, rec in backs.items()}
    found = {(a == b, a, b): gb.synchrony(feet[a], backs[b]) for a, b in itertools.product(feet, backs)}
    return pd.DataFrame(
        [(same, each.p, each.value) for (same, *_), each in found.items()], columns=["own", "p", "in step"]
    )


def real_forces() -> dict[str, Any]:
    """Each real vertical force, by dataset and foot."""
    found = {"csu_force": gb.datasets.load("csu_force").data["foot.force_z"].to_numpy()}
    for name in ("moore", "gaitpdb") if at_hand("gaitpdb") else ("moore",):
        data = gb.datasets.load(name).data
        found |= {f"{name}, {foot}": data[f"{foot}_foot.force_z"].to_numpy() for foot in ("left", "right")}
    return found


def machine() -> str:
    """What the figures were measured on."""
    processor = platform.machine()
    if (info := Path("/proc/cpuinfo")).exists() and (named := re.search(r"model name\s*: (.*)", info.read_text())):
        processor = named[1]
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "numba"))
    packages = f"gaitbook {gb.__version__}, {packages}"
    return f"{os.cpu_count()} cores of {processor}; {platform.system()}; Python {platform.python_version()}; {packages}"

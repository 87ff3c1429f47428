"""The scores on recordings from outside the laboratory, shared by the tests and the validation page."""

import itertools
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d
from scoring import at_hand

import gaitbook as gb
from gaitbook.learning.differences import typical_values
from gaitbook.rhythm.cycles import stride_f1

Trials = dict[tuple[str, str], tuple[gb.Recording, Any]]


def every(name: str, only: str = "") -> dict[tuple[str, str], gb.Recording]:
    """The recordings of a dataset whose trial has `only` in its name, by person and trial."""
    rows = gb.datasets.trials(name).to_numpy()
    return {
        (person, trial): gb.datasets.load(name, person=person, trial=trial) for person, trial in rows if only in trial
    }


def cycle_time(model: gb.GaitModel) -> float:
    regular = model.cycles.query("regular")
    return (regular["stop"] - regular["start"]).median() / model.fs


def sd_ratios(trials: Trials) -> pd.DataFrame:
    """Per plain treadmill walk and foot: the reported SD of stride time over that of the reference after 20 s."""
    rows = {}
    for key, (rec, reference) in trials.items():
        if "Reg" in key[1]:
            true = np.diff(reference[reference > 20 * rec.fs]).std(ddof=1) / rec.fs
            rows[key] = gb.spatiotemporal(rec).summary.query("variable == 'stride_time'").set_index("foot")["sd"] / true
    return pd.DataFrame(rows).T


def trunk_and_phone_ratios() -> pd.DataFrame:
    """The model's cycle and the table's stride from a lower back or a phone, over the true stride."""
    cases = {}
    for key, rec in ((every("voisard") if at_hand("voisard") else {}) | every("oxford")).items():
        true = (rec.truth.cycles["stop"] - rec.truth.cycles["start"]).median() / rec.fs
        cases[key] = (rec.select("waist") if "waist.acc_x" in rec.channels else rec), true
    for (person, trial), rec in every("felius", "lowback").items():
        foot = gb.datasets.load("felius", person=person, trial=trial.replace("lowback", "leftfoot"))
        cases[person, trial] = rec, counted_stride(foot)
    rows = {
        key: (cycle_time(model := gb.fit(rec)) / true, model.strides.used["stride_time"].median() / true)
        for key, (rec, true) in cases.items()
    }
    return pd.DataFrame(rows, index=["cycle", "stride"]).T


def counted_stride(rec: gb.Recording) -> float:
    """The median time between a foot's bursts of turning: a plain count that shares nothing with the library's."""
    stir = gaussian_filter1d(np.nan_to_num(np.linalg.norm(rec.select("gyr").data, axis=1)), 0.13 * rec.fs)
    above = stir > 0.5 * np.quantile(stir, 0.93)
    gaps = np.diff(np.flatnonzero(above[1:] & ~above[:-1])) / rec.fs
    return float(np.median(gaps[gaps > 0.6]))


def felius_ratios() -> pd.Series:
    """For every foot of felius: the model's cycle over the counted stride."""
    return pd.Series(
        {key: cycle_time(gb.fit(rec)) / counted_stride(rec) for key, rec in every("felius", "foot").items()}
    )


def walking_scores(rec: gb.Recording, spans: Any, contacts: Any) -> dict[str, float]:
    """F1 of some bouts per sample, and of some contacts within 0.25 s, against a recording of mobgap."""
    true, masks = rec.truth.events, np.zeros((2, len(rec)), bool)
    for mask, bouts in zip(masks, (spans, true.groupby("bout")["sample"].agg(["min", "max"]).to_numpy())):
        for start, stop in bouts:
            mask[start:stop] = True
    distances = np.abs(true["sample"].to_numpy()[:, None] - contacts)
    hits = len(set(distances.argmin(axis=1)[distances.min(axis=1) <= 0.25 * rec.fs]))
    return {
        "walking time F1": 2 * masks.all(axis=0).sum() / masks.sum(),
        "contacts F1": 2 * hits / sum(distances.shape),
    }


def daily_life_scores() -> pd.DataFrame:
    """Per person of mobgap's simulated daily life: the scores of gb.bouts and gb.gait_events."""
    rows = {}
    for (person, _), rec in every("mobgap", "Test11").items():
        events, true = gb.gait_events(rec).table, rec.truth.events
        rows[person] = walking_scores(rec, gb.bouts(rec)[["start", "stop"]].to_numpy(), events["sample"].to_numpy())
        pairs = pd.merge_asof(true, events, on="sample", direction="nearest", tolerance=25).dropna()
        rows[person]["right side"] = (pairs["foot_x"] == pairs["foot_y"]).mean()
    return pd.DataFrame(rows).T


def trunk_event_scores() -> pd.DataFrame:
    """Per walk of voisard: how many of its landings the lower back finds on the correct side, and how late."""
    rows = {}
    for key, rec in every("voisard").items():
        events, errors = gb.gait_events(rec.select("waist")), []
        for foot in ("left", "right"):
            gaps = (events.samples(foot) - rec.truth.samples(foot)[:, None]) * 1000 / rec.fs
            errors += [row[np.abs(row).argmin()] for row in gaps]
        hits = np.array([error for error in errors if abs(error) <= 150])
        rows[" ".join(key).strip()] = {
            "found": len(hits) / len(errors),
            "bias (ms)": hits.mean(),
            "SD (ms)": hits.std(),
        }
    return pd.DataFrame(rows).T


def llio_stride_scores() -> pd.DataFrame:
    """Per walk of llio: stride F1; the same with half a stride's tolerance; and the F1 of the best possible borders."""
    rows = {}
    for (_, trial), rec in every("llio").items():
        cycles, stances = gb.fit(rec).cycles, rec.truth.events["sample"].to_numpy()
        stir = gaussian_filter1d(np.linalg.norm(rec.select("gyr").data, axis=1), 0.02 * rec.fs)
        lifts = [at + np.argmax(stir[at:to] > 0.4 * stir[at:to].max()) for at, to in itertools.pairwise(stances)]
        rows[trial] = {
            "F1": stride_f1(cycles, stances),
            "F1, one cycle per stride": stride_f1(cycles, stances, tolerance=0.5),
            "F1 of the heel's lift": stride_f1(pd.DataFrame({"start": lifts[:-1], "stop": lifts[1:]}), stances),
        }
    return pd.DataFrame(rows).T


def length_errors() -> pd.DataFrame:
    """Every stride of llio: its trial, stances, true length, whether it is walking, and our error in cm."""
    tables = []
    for (_, trial), rec in every("llio").items():
        prints, strides = rec.truth.events, gb.spatiotemporal(rec).strides
        table = rec.truth.cycles.assign(trial=trial, true=100 * np.hypot(np.diff(prints["x"]), np.diff(prints["y"])))
        table["walking"] = (table["true"] < 190) & ((table["stop"] - table["start"]) / rec.fs).between(0.9, 2)
        in_swing = strides["stop"] - 0.1 * rec.fs
        ours = strides["stride_length"].groupby(np.searchsorted(prints["sample"], in_swing) - 1).first()
        tables.append(table.assign(error=ours - table["true"]))
    return pd.concat(tables, ignore_index=True)


def feet_disagree(trials: Trials) -> pd.Series:
    """Per treadmill walk: how far the two feet's mean stride lengths differ, as a share. They must be equal."""
    means = {
        key: gb.spatiotemporal(rec).used.groupby("foot")["stride_length"].mean() for key, (rec, _) in trials.items()
    }
    return pd.Series({key: np.ptp(pair) / pair.mean() for key, pair in means.items()})


def strike_angle_changes(trials: Trials) -> pd.DataFrame:
    """Per later trial: the change of strike angle from 1Reg by the cameras and by us, in degrees, and our verdict."""
    sheet = gb.datasets.load("movingreality", person="all", trial="cameras")
    cameras = sheet.set_index(["person", "trial"])["strike_angle"]
    tables, rows = {key: gb.spatiotemporal(rec) for key, (rec, _) in trials.items()}, {}

    def first_fifty(result: Any) -> float:
        return result.strides.groupby("foot").head(50).groupby("foot")["strike_angle"].mean().mean()

    for (person, trial), after in tables.items():
        if trial != "1Reg":
            before = tables[person, "1Reg"]
            found = gb.differences(before, after).query("measure == 'strike_angle'")
            rows[person, trial] = {
                "cameras": cameras[person, trial] - cameras[person, "1Reg"],
                "first 50": first_fifty(after) - first_fifty(before),
                "steady": found["difference"].mean(),
                "changed": bool((found["changed"] & (found["difference"] > 0)).any()),
                "changed at equal length": bool((found["beyond_length"] > found["detectable_beyond"]).any()),
            }
    return pd.DataFrame.from_dict(rows, orient="index")


def retests(group: str) -> dict[str, tuple[Any, Any]]:
    """The left foot's stride tables on two days, for the people of felius whose code starts with `group`."""
    listed = gb.datasets.trials("felius")
    days = ["Test_leftfoot", "Hertest_leftfoot"]
    people = [person for person, rows in listed.groupby("person") if set(days) <= set(rows["trial"])]
    return {
        person: tuple(gb.spatiotemporal(gb.datasets.load("felius", person=person, trial=day)) for day in days)
        for person in people
        if person.startswith(group)
    }


def day_to_day(pairs: dict[str, tuple[Any, Any]], without: tuple[str, ...] = ()) -> dict[str, float]:
    """The SD of one person's mean between days, by measure."""
    changes = [
        typical_values(b)["value"] - typical_values(a)["value"] for name, (a, b) in pairs.items() if name not in without
    ]
    return np.sqrt((pd.concat(changes) ** 2).groupby("measure").mean() / 2).to_dict()


def called_changed(pairs: dict[str, tuple[Any, Any]]) -> tuple[pd.Series, pd.Series]:
    """Whether anything is called changed, in each retest and each pair of people, by the others' limits."""

    def verdict(first: str, second: str) -> bool:
        reference = day_to_day(pairs, without=(first, second))
        return bool(gb.differences(pairs[first][0], pairs[second][1], day_to_day=reference)["changed"].any())

    same = pd.Series({name: verdict(name, name) for name in pairs})
    return same, pd.Series({pair: verdict(*pair) for pair in itertools.combinations(pairs, 2)})

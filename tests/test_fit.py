import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from scipy.spatial.transform import Rotation
from scoring import mid_swings

import gaitbook as gb
from gaitbook.rhythm.alignment import place_in_order
from gaitbook.rhythm.cycles import stride_f1
from gaitbook.rhythm.gait import split_half
from gaitbook.rhythm.states import best_groupings

FEET = ["left_foot.acc", "right_foot.acc"]


def check_whole(model):
    """Nothing is lost between the cycles, their durations and the labels of their samples."""
    cycles, inside = model.cycles, np.zeros(len(model.states), bool)
    assert (cycles.start.to_numpy()[1:] >= cycles.stop.to_numpy()[:-1]).all()
    for (start, stop), row in zip(cycles[["start", "stop"]].to_numpy(), model.durations.to_numpy()):
        assert model.states[start:stop].tolist() == np.repeat(np.arange(1, len(row) + 1), row).tolist()
        inside[start:stop] = True
    assert not model.states[~inside].any()


def variants(rec):
    """The same walk as it might have been recorded: name, recording, and how its sample numbers scale."""
    feet = rec.select(*FEET)
    values = feet.data.to_numpy()
    yield "in g", gb.Recording(feet.data / 9.81, rec.fs, units="g"), 1
    turned = np.hstack([Rotation.random(rng=k).apply(values[:, 3 * k : 3 * k + 3].copy()) for k in (0, 1)])
    yield "turned", replace(feet, data=pd.DataFrame(turned, columns=feet.channels)), 1
    for foot in FEET:
        yield foot, rec.select(foot), 1
    for up, down in ((1, 2), (10, 1)):
        data = pd.DataFrame(signal.resample_poly(values, up, down, axis=0, padtype="line"), columns=feet.channels)
        yield f"{up}/{down}", gb.Recording(data, rec.fs * up / down), up / down


def test_real_trials_meet_the_targets(trials, tmp_path):
    scores, papers, stand_in, halves = [], [], [], []
    for key, (rec, reference) in trials.items():
        model = gb.fit(rec)
        check_whole(model)
        assert gb.load(model.save(tmp_path / "real.gait", overwrite=True)).cycles.equals(model.cycles)
        scores.append(stride_f1(model.cycles, reference))
        papers.append(stride_f1(model.from_coding(model.coding.recut(10), landmark="paper").cycles, reference))
        stand_in.append(stride_f1(model.cycles, mid_swings(rec)))
        halves += [split_half(model)] if key[1] == "2Reg" else []
    assert np.mean(papers) >= 0.97 and np.mean(stand_in) >= 0.98
    assert np.mean([each.value - each.chance for each in halves]) > 0.15
    assert len(scores) == 22 and np.mean(scores) >= 0.99 and min(scores) >= 0.96


@pytest.mark.parametrize("person", ["pp01", "pp04"])
def test_real_strides_survive_other_recording_conditions(trials, person):
    rec, reference = trials[person, "1Reg"]
    for name, variant, factor in variants(rec):
        assert stride_f1(gb.fit(variant).cycles, reference * factor) >= 0.95, name


def test_simulated_strides_survive_other_recording_conditions():
    rec = gb.simulate_walk(60, person=2)
    for name, variant, factor in variants(rec):
        model = gb.fit(variant)
        check_whole(model)
        assert stride_f1(model.cycles, rec.truth.samples() * factor) >= 0.98, name


@pytest.mark.parametrize("filler", ["standing", "gap", "noise"])
def test_an_interruption_belongs_to_no_cycle(walk, filler):
    feet, noise = walk.select(*FEET).data, np.random.default_rng(0).normal(size=(3000, 6))
    middle = {"standing": feet.median().to_numpy() + 0.05 * noise, "gap": noise * np.nan, "noise": 8 * noise}[filler]
    model = gb.fit(gb.Recording(pd.concat([feet[:9000], pd.DataFrame(middle, columns=feet.columns), feet[9000:]]), 100))
    check_whole(model)
    margin = 120 * (filler == "noise")
    assert not model.states[9000 + margin : 12000 - margin].any()
    strikes = walk.truth.samples()
    assert stride_f1(model.cycles, strikes + 3000 * (strikes > 9000)) >= 0.97


def test_a_short_walk_is_found_in_long_standing():
    rec = gb.simulate_walk(300, pauses=[(0, 130), (160, 300)])
    assert abs(len(gb.fit(rec).cycles) - len(rec.truth.cycles)) <= 2


def test_lost_packets_cost_no_cycle(walk, model):
    data = walk.select(*FEET).data
    data.iloc[50::97, :3] = np.nan
    patched = gb.fit(gb.Recording(data, 100))
    assert abs(len(patched.cycles) - len(model.cycles)) <= 1 and any("Bridged" in note for note in patched.rhythm.notes)


@pytest.mark.parametrize("person", range(3))
def test_turns_and_stumbles_are_flagged_and_not_learnt_from(person):
    model = gb.fit(gb.simulate_walk(90, person=person, turns=[30], stumbles=[60]))
    odd = model.cycles.query("not regular")
    assert len(odd) <= 7 and all((abs(odd.start - sample) < 170).any() for sample in (3000, 6000))
    assert not model.mimic(300, method="paper", seed=0).cycles.source.isin(odd.index).any()


@pytest.mark.parametrize(
    "channels", ["waist.acc", "wrist.acc", "gyr", "left_foot.force_z", ["left_knee.flexion", "force_z"]]
)
def test_other_channels_give_strides_too(channels):
    rec = gb.simulate_walk(60)
    assert stride_f1(gb.fit(rec, channels=channels).cycles, rec.truth.samples()) >= 0.97


def test_the_choice_of_channels_is_stated(walk, model):
    assert model.channels == walk.select(*FEET).channels
    assert gb.fit(walk.between(0, 30).select("waist", "left_knee")).channels == walk.select("waist.acc").channels
    assert "scaled" in repr(gb.fit(walk.between(0, 30).select("left_knee", "force_z")))


def test_choices_can_be_overridden(walk):
    model = gb.fit(walk.between(0, 60), n_clusters=7, landmark=(3, "end"), n_states=5, names={2: "push"})
    assert (model.n_clusters, model.landmark.code, model.landmark.edge, model.n_states) == (7, 3, "end", 5)
    assert model.structure.title(2) == "2 push"
    n = len(model.alignment.consensus)
    for form in ([1, 4], [[1, 2, 3], list(range(4, n + 1))], [1] * 3 + [2] * (n - 3)):
        assert model.regroup(form).durations[1].equals(model.alignment.durations[[1, 2, 3]].sum(axis=1).rename(1))
    check_whole(gb.fit(walk.between(0, 60), landmark="paper"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda rng: gb.simulate_walk(60, pauses=[(0, 60)]), "standing"),
        (lambda rng: gb.Recording(rng.normal(size=(9000, 6)), 100), "noise"),
        (lambda rng: gb.Recording(rng.normal(size=(9000, 1)).cumsum(), 100), "noise|few"),
        (lambda rng: gb.Recording(np.convolve(rng.normal(size=18000), np.hanning(60)), 100), "noise|few"),
        (lambda rng: gb.Recording(np.ones((9000, 3)), 100), "constant"),
        (lambda rng: gb.Recording(np.full((9000, 3), np.nan), 100), "too few cycles"),
        (lambda rng: gb.simulate_walk(3), "few cycles"),
        (lambda rng: gb.simulate_walk(8), "few cycles"),
        (lambda rng: np.zeros((100, 3)), "Recording"),
    ],
)
def test_no_walk_is_refused_with_the_cause(make, cause):
    with pytest.raises(gb.GaitbookError, match=cause):
        gb.fit(make(np.random.default_rng(0)))


@pytest.mark.parametrize(
    "options",
    [{"n_clusters": 1}, {"n_states": 0}, {"n_states": 500}, {"grouping": [2, 1]}, {"grouping": 5}, {"channels": "tail"},
     {"landmark": 99}, {"landmark": "heel"}, {"period": -1}, {"names": ["one"]}, {"grouping": [1, 3], "n_states": 4}],
)  # fmt: skip
def test_bad_options_are_refused(walk, options):
    with pytest.raises(gb.GaitbookError):
        gb.fit(walk.between(0, 20), **options)


@pytest.mark.parametrize("seed", range(10))
def test_dynamic_programs_match_brute_force(seed):
    rng = np.random.default_rng(seed)
    prices = rng.random((5, 6))
    cheapest = min(itertools.combinations_with_replacement(range(6), 5), key=lambda way: prices[range(5), way].sum())
    assert tuple(place_in_order(prices)) == cheapest
    costs = np.where(np.triu(np.ones((8, 8)), 1) > 0, rng.random((8, 8)), np.inf)
    for k, (borders, _) in best_groupings(costs).items():
        ways = [[0, *inner, 7] for inner in itertools.combinations(range(1, 7), k - 1)]
        assert borders.tolist() == min(ways, key=lambda way: costs[way[:-1], way[1:]].sum())


def test_stride_f1_counts_misses_and_extras():
    reference = np.arange(0, 10_001, 100)

    def score(borders):
        return stride_f1(pd.DataFrame({"start": borders[:-1], "stop": borders[1:]}), reference)

    assert score(reference + 37) == 1
    assert score((reference + 37)[::2]) == pytest.approx(2 / 3)
    assert score(np.union1d(reference + 37, reference[:50] + 80)) == pytest.approx(0.8, abs=0.02)

"""Local stability, harmonic ratios, regularity and synchrony, against known answers and real lower backs."""

from dataclasses import replace

import numpy as np
import pytest
import scoring
from scipy.spatial.distance import cdist

import gaitbook as gb
from gaitbook.measures.stability import divergence
from gaitbook.recordings.units import at_rate

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def waist():
    return gb.simulate_walk(70).select("waist")


def test_divergence_is_that_of_a_brute_force_search():
    states = np.cumsum(np.random.default_rng(0).normal(size=(700, 3)), axis=0)
    usable = np.arange(650)
    distances = np.where(np.abs(usable[:, None] - usable) > 50, cdist(states[usable], states[usable]), np.inf)
    nearest = distances.argmin(axis=1)
    slow = [np.log(np.linalg.norm(states[usable + k] - states[nearest + k], axis=1)).mean() for k in range(51)]
    np.testing.assert_allclose(divergence(states, np.arange(700)[::-1], 0.5), slow)


def test_trunk_measures_do_not_depend_on_mounting_unit_or_rate(waist):
    def measured(rec):
        ratios, regular = gb.harmonic_ratio(rec), gb.regularity(rec)
        return [gb.local_stability(rec, n_strides=50).short_term, ratios.vertical, ratios.forward, regular.step]

    askew = scoring.turned(waist, 70, np.random.default_rng(0))
    in_g = replace(askew, data=askew.data / np.repeat([9.80665, 1], 3), units={"acc": "g", "gyr": "deg/s"})
    faster = replace(waist, data=dict(zip(waist.channels, at_rate(waist.data.to_numpy(), 100, 200).T)), fs=200)
    assert measured(in_g) == pytest.approx(measured(waist), rel=0.02)
    assert measured(faster) == pytest.approx(measured(waist), rel=0.1)


def test_a_known_limp_gives_the_known_ratio_and_regularity():
    walk = gb.simulate_walk(40)
    strides, starts = gb.spatiotemporal(walk), walk.truth.samples()
    angle = 2 * np.pi * np.interp(np.arange(len(walk)), starts, np.arange(len(starts)))
    axes = [np.sin(2 * angle + 1), 0.5 * np.sin(angle), 9.81 + 2 * np.sin(2 * angle) + np.sin(angle)]
    limp = gb.Recording({f"waist.acc_{k}": values for k, values in zip("xyz", axes)}, 100)
    assert gb.harmonic_ratio(limp, strides=strides).vertical == pytest.approx(2, rel=0.08)
    found = gb.regularity(limp, strides=strides)
    assert (found.step, found.stride) == pytest.approx(((4 - 1) / (4 + 1), 1), abs=0.04)
    assert found.table.loc["sideways", "step"] > 0.95


def test_short_walks_and_other_places_are_told_so(waist):
    with pytest.warns(gb.GaitbookWarning, match="n_strides="):
        assert 50 < gb.local_stability(waist).n_strides < 60
    with pytest.raises(gb.GaitbookError, match=r"n_strides=5\d"):
        gb.local_stability(waist, n_strides=100)
    with pytest.raises(gb.GaitbookError, match="place='waist'"):
        gb.harmonic_ratio(gb.simulate_walk(20).select("wrist"))
    turning = gb.simulate_walk(90, turns=list(range(10, 90, 10)))
    assert gb.local_stability(turning, n_strides=30).long_term is None


def test_real_lower_backs_have_like_exponents_and_the_profile_shows_them(trials):
    for person in ("pp02", "pp04", "pp10"):
        rec = trials[person, "1Reg"][0].between(20).select("waist")
        found = gb.lyapunov(np.linalg.norm(rec.select("acc").data, axis=1), 100)
        assert 0.7 < found.value < 1.6 and 0.45 < found.fit_range[1] < 0.56
    table = gb.profile(rec).drop_duplicates("measure").set_index("measure").value
    assert table["lyapunov_rosenstein"] == pytest.approx(found.value, rel=0.1)
    assert 0.4 < table["local_stability_short"] < 0.9 and 0 < table["local_stability_long"] < 0.1


def test_real_pairs_are_linked_and_unrelated_ones_are_not(trials):
    pairs = scoring.synchrony_tests({key: rec for key, (rec, _) in trials.items() if key[1] != "2Reg"})
    assert (pairs.query("own").p <= 0.05).all() and (pairs.query("not own").p <= 0.05).mean() <= 0.1

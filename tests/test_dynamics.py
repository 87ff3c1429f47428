import contextlib
import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz

import gaitbook as gb
from gaitbook.dynamics.embedding import embed, embedding, nearest_neighbours
from gaitbook.dynamics.hurst import log_posterior
from gaitbook.dynamics.series import lorenz
from gaitbook.recordings.signals import fgn, fgn_correlation

MEASURES = {
    "rosenstein": lambda x: gb.lyapunov(x, fs=50),
    "wolf": lambda x: gb.lyapunov(x, fs=50, method="wolf"),
    "bayes": lambda x: gb.hurst(np.asarray(x)[::12] if np.size(x) == 2500 else x),
    "dfa": lambda x: gb.hurst(x, method="dfa"),
    "sample": gb.sample_entropy,
    "approximate": gb.approximate_entropy,
    "multiscale": gb.multiscale_entropy,
    "correlation": gb.correlation_dimension,
    "phase": lambda x: gb.relative_phase(x, np.roll(x, 3)),
}


@pytest.fixture(scope="module")
def integers():
    return (lorenz(2500, fs=50) * 40).round().astype(int)


@pytest.mark.parametrize("name", MEASURES)
def test_scale_and_container_do_not_matter(name, integers):
    if name == "phase":
        integers = (gb.simulate_walk(25).data["left_thigh.pitch"].to_numpy() * 40).round().astype(int)
    frozen = integers.astype(float)
    frozen.flags.writeable = False
    result = MEASURES[name](frozen)
    forms = [
        integers,
        integers.tolist(),
        pd.Series(integers, index=range(7, 2507)),
        integers.astype(np.float32),
        frozen * 1e-9,
        frozen * 1e6,
    ]
    assert [MEASURES[name](form).value for form in forms] == pytest.approx([result.value] * 6, rel=1e-7)
    assert result.plot().data and "\n" not in repr(result)


@pytest.mark.parametrize("name", MEASURES)
@pytest.mark.parametrize(
    ("x", "cause"),
    [
        ([1.0, 3, 2, 5], r"at least \d+ points"),
        ([0.1] * 900, "constant"),
        ([*range(899), np.nan], "gap"),
        (np.ma.masked_equal(np.arange(900) % 37, 5), "gap"),
        (np.ones((900, 2)), "one channel"),
        (["a"] * 900, "numbers"),
    ],
)
def test_bad_series_are_refused(name, x, cause):
    with pytest.raises(gb.GaitbookError, match=cause):
        MEASURES[name](x)


@pytest.mark.parametrize("name", [name for name in MEASURES if name != "phase"])
def test_exactly_periodic_series_get_a_message(name):
    entropy = name in ("sample", "approximate", "multiscale")
    with (
        pytest.warns(gb.GaitbookWarning, match="every 50 points")
        if entropy
        else pytest.raises(gb.GaitbookError, match="every 50 points")
    ):
        MEASURES[name](np.sin(2 * np.pi * np.arange(2000) / 50))


@pytest.mark.parametrize("method", ["rosenstein", "wolf"])
@pytest.mark.parametrize(("start", "fs"), [(1, 100), (2, 100), (3, 50)])
def test_lorenz_exponent(method, start, fs):
    found = gb.lyapunov(lorenz(20_000, fs=fs, start=start), fs=fs, method=method)
    assert found.value == pytest.approx(0.9056, rel=0.2) and found.bits == pytest.approx(found.value / math.log(2))


@pytest.mark.parametrize("method", ["rosenstein", "wolf"])
def test_a_torus_does_not_diverge(method):
    t = np.arange(8000) / 100
    assert abs(gb.lyapunov(np.sin(6.1 * t) + 0.3 * np.sin(6.1 * 2**0.5 * t), fs=100, method=method).value) < 0.1


def test_neighbours_match_brute_force():
    states = embed(lorenz(900), 15, 3)
    own, other = nearest_neighbours(states, np.arange(len(states)), 120)
    distance = np.linalg.norm(states[:, None] - states, axis=2)
    distance[np.abs(np.subtract.outer(own, own)) <= 120] = np.inf
    assert other.tolist() == distance.argmin(axis=1).tolist()


@pytest.mark.parametrize("h", [0.1, 0.5, 0.93])
def test_posterior_matches_the_matrix_formula(h):
    x, ones = fgn(120, 0.7, seed=1) + 3, np.ones(120)
    R = toeplitz(fgn_correlation(120, h))
    a, b, c = (u @ np.linalg.solve(R, v) for u, v in ((ones, ones), (ones, x), (x, x)))
    assert log_posterior(x, h) == pytest.approx(
        -np.linalg.slogdet(R)[1] / 2 - 119 / 2 * np.log(a * c - b * b) + 59 * np.log(a)
    )


@pytest.mark.filterwarnings("ignore::gaitbook.GaitbookWarning")
def test_hurst_is_accurate_and_honest():
    true = np.random.default_rng(0).uniform(0.1, 0.9, 300)
    found = [gb.hurst(fgn(200, h, seed=seed)) for seed, h in enumerate(true)]
    assert np.sqrt(np.mean([(each.value - h) ** 2 for each, h in zip(found, true)])) <= 0.06
    assert 0.91 <= np.mean([each.interval[0] < h < each.interval[1] for each, h in zip(found, true)]) <= 0.985
    assert gb.hurst(fgn(20_000, 0.8, seed=0)).value == pytest.approx(0.8, abs=0.015)


def test_a_trend_is_warned_of():
    with pytest.warns(gb.GaitbookWarning, match="piles up"):
        gb.hurst(np.random.default_rng(0).normal(size=300).cumsum())


@pytest.mark.parametrize("seed", range(12))
def test_entropies_match_brute_force_with_distances_at_the_tolerance(seed):
    x, m = np.random.default_rng(seed).integers(0, 7, 150), 1 + seed % 3

    def matches(length, count):
        templates = np.lib.stride_tricks.sliding_window_view(x, length)[:count]
        return (np.abs(templates[:, None] - templates).max(axis=2) <= 2).sum(axis=1)

    expected = math.log((matches(m, 150 - m) - 1).sum() / (matches(m + 1, 150 - m) - 1).sum())
    assert gb.sample_entropy(x, m=m, tolerance=2).value == pytest.approx(expected, abs=1e-12)
    phi = [np.log(matches(k, 151 - k) / (151 - k)).mean() for k in (m, m + 1)]
    assert gb.approximate_entropy(x, m=m, tolerance=2).value == pytest.approx(phi[0] - phi[1], abs=1e-12)


@pytest.mark.slow
def test_multiscale_entropy_matches_antropy():
    import antropy

    x = fgn(1500, 0.8, seed=0)
    r = 0.2 * x.std()

    def coarse(scale, k):
        return antropy.sample_entropy(
            x[k : k + (1500 - k) // scale * scale].reshape(-1, scale).mean(axis=1), 2, tolerance=r
        )

    assert gb.multiscale_entropy(x, scales=5).curve.tolist() == pytest.approx(
        [np.mean([coarse(s, k) for k in range(s)]) for s in range(1, 6)]
    )
    assert gb.multiscale_entropy(x, scales=5, composite=False).value == pytest.approx(
        sum(coarse(s, 0) for s in range(1, 6))
    )


def test_matlab_answers(data):
    folder = data / "nonan_fixtures/tests/fixtures"
    reference = json.loads((folder / "matlab_reference.json").read_text())
    for name, expected in reference["dfa"].items():
        found = gb.hurst(np.loadtxt(folder / f"{name}.csv"), method="dfa", scales=expected["scales"])
        assert [found.value, *found.curve] == pytest.approx([expected["alpha"], *expected["fluctuation"]], abs=1e-9)
    entropy = gb.sample_entropy(np.loadtxt(folder / "ar1_phi70_512.csv"), convention="nonan").value
    assert entropy == pytest.approx(reference["ent_samp"]["ar1_phi70_512"], abs=1e-9)
    assert abs(embedding(np.loadtxt(folder / "lorenz_2048.csv")).delay - reference["ami_thomas"]["lorenz_2048"]) <= 2


def test_measures_of_many_channels(walk):
    angles = walk.select("flexion", "abduction", "rotation")
    values = angles.data.to_numpy()
    assert (
        gb.dimensionality(angles).value
        == gb.dimensionality(values * 1e-9).value
        == gb.dimensionality(values * 1e6).value
    )
    assert gb.generalized_variance(angles).log_determinant == pytest.approx(
        np.linalg.slogdet(np.cov(values.T))[1], rel=1e-6
    )
    assert gb.gait_sd(angles, walk.truth.cycles).value == gb.gait_sd(values, walk.truth.samples()).value
    for call in (
        lambda: gb.dimensionality(walk),
        lambda: gb.generalized_variance(values[:, [0, 0]]),
        lambda: gb.gait_sd(values, [9, 3]),
    ):
        with pytest.raises(gb.GaitbookError):
            call()


def test_ties_do_not_depend_on_the_unit():
    ticks = np.random.default_rng(0).integers(105, 115, 600)
    for measure in (gb.sample_entropy, gb.approximate_entropy):
        assert measure(ticks / 100, tolerance=0.01).value == pytest.approx(measure(ticks, tolerance=1).value)
    assert gb.multiscale_entropy(ticks / 100, scales=3, tolerance=0.01).value == pytest.approx(
        gb.multiscale_entropy(ticks, scales=3, tolerance=1).value
    )


def test_rounding_and_noise_get_a_warning():
    wave = 20 * np.sin(2 * np.pi * np.arange(5000) / 113.71)
    for cause, signal in {"rounding": wave.round(), "noise": wave + np.random.default_rng(0).normal(size=5000)}.items():
        with pytest.warns(gb.GaitbookWarning, match=cause):
            assert gb.lyapunov(signal, 100).value < 0.25


@pytest.mark.parametrize(("delay", "dimension"), [(1, 3), (1, 5), (2, 2), (2, 5), (9, 4)])
def test_white_noise_gets_a_warning_at_any_embedding(delay, dimension):
    with pytest.warns(gb.GaitbookWarning, match="noise"):
        gb.lyapunov(np.random.default_rng(0).normal(size=3000), 100, delay=delay, dimension=dimension)


def test_wolfs_spread_covers_what_dropping_two_seconds_does(data):
    thigh = gb.datasets.load("gaitprint", person="old").data["left_thigh.pitch"]
    whole, cut = (gb.lyapunov(thigh[start:], 200, method="wolf") for start in (0, 400))
    assert abs(whole.value - cut.value) < 2 * whole.spread < 0.3


def test_the_profile_names_what_it_used_and_takes_entropy_at_one_rate(data):
    def index(fs):
        table = gb.profile(gb.simulate_walk(30, fs=fs).select("left_knee.flexion")).set_index("measure")
        assert "at 60 Hz" in table.settings["complexity_index"]
        return table.value["complexity_index"]

    assert index(200) == pytest.approx(index(60), rel=0.05)
    moore = gb.profile(gb.datasets.load("moore"), channels="left_knee.flexion").set_index("measure")
    assert "left_ankle.plantarflexion" in moore.settings["n95"]
    unknown = gb.profile(gb.Recording(np.random.default_rng(0).normal(size=(900, 8)), 100))
    assert unknown.value.isna().all() and "channels=" in unknown.set_index("measure").note["sample_entropy"]


def test_a_correlation_dimension_never_exceeds_its_space():
    values = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        steps = np.repeat(rng.integers(0, 3, 300), 10) + rng.choice([0, 0.01], 3000)
        filling = np.convolve(rng.uniform(size=3000), np.ones(3), "valid")  # its states fill all three dimensions
        for series in (steps, filling):
            with contextlib.suppress(gb.GaitbookError):
                values.append(gb.correlation_dimension(series, delay=3, dimension=3).value)
    assert len(values) >= 4 and 0 < min(values) and 2.5 < max(values) <= 3

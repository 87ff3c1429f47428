"""Knowing what the movement is, and saying nothing untrue. studies/activities holds the scores on people left out."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import real_life
import scoring
from recogniser import PEOPLE, SOURCE_NUMBERS, activity
from scipy.spatial.transform import Rotation
from typer.testing import CliRunner

import gaitbook as gb
from gaitbook.activity.recognition import lasting_verdict
from gaitbook.commands.cli import app
from gaitbook.reports.coaching import comparison_report
from gaitbook.simulation.rhythms import car_seat, cyclist, runner

OF_FEET = re.compile(r"stride|\bfoot\b|\bfeet\b|heel|\btoes?\b|stance|gait\b", re.I)


def seconds_on_foot(rec, **options):
    found = gb.bouts(rec, **options)
    return (found.stop - found.start).sum() / rec.fs


def usual_stride(rec):
    found = gb.bouts(rec)
    return np.median(np.repeat(found.stride_time, found.stop - found.start))


def pedalling(places, rpm, lag):
    """Two simulated legs on a crank of 17 cm, each tipping by 20° either way."""
    rng, time, tables = np.random.default_rng(0), np.arange(4000) / 100, []
    for side, place in enumerate(places):
        crank = 2 * np.pi * rpm / 60 * (time + 0.05 * np.sin(time / 2)) + side * np.pi
        path, pitch = 0.17 * np.c_[np.sin(crank), 0 * time, np.cos(crank)], 20 + 20 * np.sin(crank - lag)
        push = np.gradient(np.gradient(path, axis=0), axis=0) * 100**2 + [0, 0, 9.81]
        acc = Rotation.from_rotvec(np.outer(pitch, [0, 1, 0]), degrees=True).inv().apply(push)
        values = np.c_[acc, np.outer(100 * np.gradient(pitch), [0, 1, 0])] + rng.normal(
            0, [0.3] * 3 + [2] * 3, (4000, 6)
        )
        tables.append(pd.DataFrame(values, columns=[f"{place}.{kind}_{k}" for kind in ("acc", "gyr") for k in "xyz"]))
    return gb.Recording(pd.concat(tables, axis=1), 100, units={"acc": "m/s²", "gyr": "deg/s"})


@pytest.mark.parametrize(
    ("part", "rpm", "lag"), [*itertools.product(["foot", "ankle"], [52, 70, 95], [0.5, 2, 3.8, 5])]
)
def test_pedalling_is_no_walk_and_no_faulty_sensor(part, rpm, lag):
    rec = pedalling([f"left_{part}", f"right_{part}"], rpm, lag)
    found = gb.activities(rec)
    longest = found.loc[(found.stop - found.start).idxmax()]
    assert seconds_on_foot(rec) == 0 and longest.activity == "other rhythm"
    assert longest.period == pytest.approx(60 / rpm, rel=0.05) and "doubtful" not in set(gb.check(rec).verdict)


@pytest.mark.parametrize(("roughness", "speed"), [(16e-6, 25), (64e-6, 14), (256e-6, 10)])
def test_a_ride_in_a_quarter_car_model_is_no_walk(roughness, speed):
    rng, n = np.random.default_rng(0), 12_000
    frequency = np.fft.rfftfreq(n, 1 / 100)[1:]
    s = 2j * np.pi * frequency
    damper, tyre = 1500 * s + 20_000, 180_000
    gain = s**2 * tyre * damper / ((300 * s**2 + damper) * (40 * s**2 + damper + tyre) - damper**2)
    road = np.sqrt(roughness * speed * n / 4) / frequency * (rng.normal(size=(len(s), 2)) @ [1, 1j])
    acc = np.outer(9.81 + np.fft.irfft(np.r_[0, gain * road], n), [0, 0, 1]) + rng.normal(0, 0.1, (n, 3))
    rec = gb.Recording(pd.DataFrame(acc, columns=[f"waist.acc_{k}" for k in "xyz"]), 100, units="m/s²")
    assert seconds_on_foot(rec) < 12 < seconds_on_foot(rec, activity="walking")


@pytest.mark.parametrize("seed", range(4))
def test_activities_cover_the_recording_at_any_mounting(seed):
    rng = np.random.default_rng(seed)
    parts = {"walking": gb.simulate_walk(30, person=seed).select("waist.acc"), "running": runner(seed=seed)}
    parts |= {"other rhythm": cyclist(seed=seed), "other": car_seat(seed=seed)}
    order = rng.permutation(list(parts))
    values = Rotation.random(random_state=seed).apply(np.vstack([parts[name].data for name in order]))
    found = gb.activities(gb.Recording(pd.DataFrame(values, columns=parts["walking"].channels), 100, units="m/s²"))
    assert [0, *found.stop] == [*found.start, len(values)] and found.plot().data
    called, true = np.repeat(found.activity.to_numpy(), found.stop - found.start), np.repeat(order, 3000)
    assert np.mean((called == true) | (true == "other") & (called == "other rhythm")) > 0.9  # a car's seat may ring


def test_the_lasting_verdict_is_the_best_of_all_sequences():
    for evidence in np.random.default_rng(0).normal(size=(30, 8)):
        every = np.array(list(itertools.product([0, 1], repeat=8)))
        worth = every @ evidence - 1.2 * np.abs(np.diff(every)).sum(axis=1) - 0.3 * every[:, 0]
        assert np.array_equal(lasting_verdict(evidence, 1.2, 0.3), every[worth.argmax()])


@pytest.mark.parametrize("stride", [0.62, 0.72, 0.85])
def test_a_gentle_jog_keeps_its_stride(stride):
    jog = runner(stride, on_ground=1)
    jog = replace(jog, data=jog.data.mean() + 0.8 * (jog.data - jog.data.mean()))
    assert np.linalg.norm(jog.data, axis=1).std() < 4.5 and set(gb.activities(jog).activity) == {"running"}
    assert usual_stride(jog) == pytest.approx(stride, rel=0.04)


@pytest.mark.parametrize("stride", [1.1, 1.7, 2.2])
def test_a_trunk_with_no_sideways_axis_gives_strides(stride):
    waist = gb.simulate_walk(40, stride_time=stride).select("waist.acc")
    for rec in waist.select("acc_x", "acc_z"), replace(waist, data=waist.data.assign(**{"waist.acc_y": 0.0})):
        assert usual_stride(rec) == pytest.approx(stride, rel=0.05)


@pytest.mark.parametrize("sensor", ["waist", "waist.acc", "wrist"])
def test_a_lap_of_a_small_room_is_no_stride(sensor):
    rec = gb.simulate_walk(60, stride_time=1.3, turns=list(np.arange(4, 58, 5.1)))
    assert usual_stride(rec.select(sensor)) == pytest.approx(1.3, rel=0.05)


def test_another_rhythm_gets_cycles_and_words_about_tempo_and_size(tmp_path):
    model = gb.load(gb.fit(cyclist()).save(tmp_path / "ride.gait"))
    assert (model.activity, model.strides) == ("other rhythm", None)
    result = model.compare(cyclist(rpm=80, degrees=30, seed=1))
    words = " ".join(result.in_words())
    assert "faster: a cycle took 0.75 s instead of 0.86 s" in words and "smaller" in words
    assert not OF_FEET.search(" ".join([words, *comparison_report(result).findings]))
    with pytest.raises(gb.GaitbookError, match="does not look like walking or running"):
        gb.spatiotemporal(cyclist())


def test_the_activity_can_be_given(tmp_path):
    walk = gb.simulate_walk(40)
    assert gb.fit(walk).activity == "walking" and gb.fit(walk, activity="other rhythm").strides is None
    assert gb.load(gb.fit(walk, activity="running").save(tmp_path / "run.gait")).activity == "running"
    assert gb.fit(cyclist(), activity="walking").activity == "walking"
    with pytest.raises(gb.GaitbookError, match="'walking'.*'running'"):
        gb.fit(walk, activity="cycling")


@pytest.mark.slow
def test_the_activity_can_be_given_on_the_command_line(tmp_path):
    gb.simulate_walk(40).select("waist.acc").to_csv(file := tmp_path / "walk.csv")
    answer = CliRunner().invoke(app, ["analyze", str(file), "--out", str(tmp_path / "out"), "--activity", "running"])
    assert answer.exit_code == 0 and gb.load(tmp_path / "out/model.gait").activity == "running"


def test_without_an_accelerometer_it_says_that_it_cannot_tell():
    walk = gb.simulate_walk(30)
    assert "cannot be told" in gb.activities(walk.select("wrist.gyr")).notes[-1]
    assert not any("cannot be told" in note for note in gb.activities(walk.select("wrist")).notes)


def test_flight_time_comes_from_the_feet():
    phase = np.arange(3000) / 70
    contacts = {"left_foot.contact": 1.0 * (phase % 1 < 0.35), "right_foot.contact": 1.0 * ((phase + 0.5) % 1 < 0.35)}
    run = gb.Recording(contacts, 100)
    assert set(gb.activities(run).activity) == {"running"}
    for rec in run, run.select("left_foot"):
        assert gb.spatiotemporal(rec).used.flight_time.mean() == pytest.approx(0.15 * 0.7, abs=0.01)
    assert "flight_time" not in gb.spatiotemporal(gb.simulate_walk(20)).strides


def test_a_model_with_too_few_states_says_why():
    with pytest.warns(gb.GaitbookWarning, match="state"):
        model = gb.fit(gb.simulate_walk(40).select("waist.acc"), n_clusters=2, landmark=None, channels="waist.acc_y")
    assert model.n_states < 4 and any("clusters" in note for note in model.rhythm.notes)


def test_the_archive_of_activities_is_read_from_its_pieces(tmp_path, monkeypatch):
    monkeypatch.setenv("GAITBOOK_DATA", str(tmp_path))
    with pytest.raises(gb.GaitbookError, match="a01 to a19"):
        activity("p1", "running")
    (folder := tmp_path / f"activities/a{SOURCE_NUMBERS['running']}/p1").mkdir(parents=True)
    for piece in (1, 2):
        np.savetxt(folder / f"s0{piece}.txt", np.tile(np.arange(45) + 100 * piece, (125, 1)), delimiter=",")
    assert activity("p1", "running").data["right_wrist.gyr_y"][[0, 125]].tolist() == [113, 213]


@pytest.mark.parametrize("person", PEOPLE)
def test_real_cycling_and_a_slope_get_true_sentences(data, person):
    ride = activity(person, "cycling_upright")
    assert not OF_FEET.search(" ".join(gb.fit(ride.between(0, 60)).compare(ride.between(60, 90)).in_words()))
    level, slope = (activity(person, name).select("chest", "left_thigh") for name in ("treadmill", "treadmill_incline"))
    words = gb.fit(level).compare(slope).in_words()
    assert re.match(r"(All|Most) cycles depart .* in (chest|left_thigh)\.acc, in state \d+.* ms into", words[0])
    assert any("cannot" in sentence for sentence in words)


def test_a_lasting_change_is_told_only_if_the_table_has_it(trials):
    result = gb.fit(trials["pp02", "1Reg"][0]).compare(trials["pp02", "FBIC"][0])
    lasting = " ".join(each for each in result.in_words() if not each.startswith("For "))
    changed = set(result.differences.query("changed").measure)
    assert "toe_off_angle" in changed and "with the heel" in result.in_words()[0]
    assert ("with the toes" in lasting, "length" in lasting) == ("strike_angle" in changed, "stride_length" in changed)


def test_tight_turns_and_freezing(data):
    for rec in real_life.every("parkinson").values():
        feet, ankles = (gb.spatiotemporal(rec.select(f"left_{at}", f"right_{at}")).strides for at in ("foot", "ankle"))
        assert usual_stride(rec.select("waist")) == pytest.approx(feet.stride_time.median(), rel=0.05)
        assert (ankles.reason == "turn").mean() == pytest.approx((feet.reason == "turn").mean(), abs=0.1)
        frozen = rec.data.filter(like="freez").to_numpy().ravel()[(ankles.start + ankles.stop) // 2] > 0.5
        assert (ankles.reason[frozen] == "").sum() <= 0.3 * frozen.sum()


def test_unseen_turns_are_said_beside_the_measures(data):
    back = gb.datasets.load("felius", person="H24", trial="Test_lowback")
    for measure in gb.spatiotemporal, gb.harmonic_ratio, gb.regularity, gb.local_stability:
        assert not any("Turns cannot be seen" in note for note in measure(back).notes)
        assert any("Turns cannot be seen" in note for note in measure(back.select("acc")).notes)


def test_real_running_is_told_from_walking_at_a_foot(data):
    agrees = []
    for rec in real_life.every("llio").values():
        found, strides = gb.activities(rec), gb.spatiotemporal(rec).strides
        called = found.activity.to_numpy()[np.searchsorted(found.stop, (strides.start + strides.stop) / 2)]
        agrees.append(np.mean((called == "running") == (strides.pct_stance < 50)))
    assert np.mean(agrees) > 0.9


@pytest.mark.parametrize("person", ["pp03", "pp07", "pp12"])
def test_remounting_raises_no_alarms_where_the_pace_drifts(trials, person):
    scores = scoring.drift_scores({(person, "2Reg"): trials[person, "2Reg"][0]})
    assert scores.to_numpy().max() <= 0.15

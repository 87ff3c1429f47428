import numpy as np
import pytest
from scoring import event_scores, force_errors, real_forces

import gaitbook as gb
from gaitbook.rhythm.cycles import stride_f1

pytestmark = pytest.mark.usefixtures("data")


@pytest.mark.parametrize(
    ("name", "trial", "source"),
    [("gaitmap", "imu", "gyroscope"), ("gaitmap", "mocap", "heel"), ("moore", None, "force")],
)
def test_events(name, trial, source):
    rec = gb.datasets.load(name, trial=trial)
    events = gb.gait_events(rec)
    assert set(events.quality.source) == {source} and event_scores(events, rec.truth).F1.min() >= 0.95


def test_force():
    errors = [force_errors(force) for name, force in real_forces().items() if "gaitpdb" not in name]
    assert len(errors) == 3
    for each in errors:
        assert each["Floquet"] <= 1.1 * each["template"] and each["Floquet with toe-offs"] <= 0.8 * each["template"]


def test_heartbeats():
    heart = gb.datasets.load("ecg")
    assert stride_f1(gb.fit(heart).cycles, heart.truth.events.query("event != '+'")["sample"].to_numpy()) >= 0.98


def test_dfa_separates_the_groups_of_gaitndd():
    people = gb.datasets.trials("gaitndd").query("trial == 'strides'").person
    alphas = {
        person: gb.hurst(gb.datasets.load("gaitndd", person=person).left_stride_time, method="dfa").value
        for person in people
    }
    control, patient = (
        np.mean([alpha for person, alpha in alphas.items() if group in person]) for group in ("control", "hunt")
    )
    assert control > patient + 0.15

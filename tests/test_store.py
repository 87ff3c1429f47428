import json
import os
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import gaitbook as gb
from gaitbook.foundations.archive import pack, unpack

VERSION_1 = Path(__file__).parent / "files/simulated-v1.gait"


def test_a_loaded_model_is_the_same(model, tmp_path):
    named = model.regroup([1, 5, 9], names=["=a", "<b>ü</b>", ""])
    again = gb.load(named.save(tmp_path / "me.gait"))
    later = gb.simulate_walk(30, seed=1, change=gb.Change([5, 6, 7]))
    assert again.cycles.equals(named.cycles) and again.durations.equals(named.durations) and repr(again) == repr(named)
    assert again.structure.names == named.structure.names and again.recording.truth.events.equals(
        model.recording.truth.events
    )
    assert again.compare(later).departures.equals(named.compare(later).departures)
    for method in ("smooth", "paper"):
        assert again.mimic(9, method=method, seed=0).recording.data.equals(
            named.mimic(9, method=method, seed=0).recording.data
        )
    np.testing.assert_array_equal(again.coding.recut(5).codes, model.coding.recut(5).codes)


def test_version_1_still_opens():
    """The file is 30 s of one simulated foot at 50 Hz, saved by the first release. Never write it again."""
    old = gb.load(VERSION_1)
    assert (len(old.cycles), old.n_states, old.fs, old.structure.title(2)) == (25, 5, 50, "2 push-off")
    assert old.compare(old.recording).cycles.departs.sum() == 0 and len(old.mimic(3, seed=0).cycles) == 3


def test_version_2_still_opens():
    """The file is 15 s of one simulated foot at 50 Hz, with its gyroscope. Never write it again."""
    old = gb.load(VERSION_1.with_name("simulated-v2.gait"))
    assert old.n_states == 5 and old.strides.used.stride_length.mean() == pytest.approx(131, abs=3)
    assert len(gb.differences(old, old)) == 8 and not old.compare(old.recording, alpha=0.2).cycles.departs.any()


def test_a_model_from_before_calibration_keeps_its_values_and_blames_no_walker(tmp_path):
    """The file is this very walk, as release 0.2.0 measured it with the offset left in. Never write it again."""
    old = gb.load(gb.load(VERSION_1.with_name("simulated-offset-v2.gait")).save(tmp_path / "again.gait"))
    assert old.strides.totals == pytest.approx({"distance_traveled": 42.4593487, "average_speed": 1.242316})
    assert "gaitbook 0.2.0" in old.methods() and "offset" not in old.methods()
    sound = gb.simulate_walk(40, fs=50, pauses=[(0, 4)]).select("left_foot.acc", "left_foot.gyr")
    assert gb.spatiotemporal(old.recording).totals["average_speed"] < 0.92 * old.strides.totals["average_speed"]
    assert not old.compare(old.recording).cycles.departs.iloc[2:].any()
    for later in (old.recording, sound):
        with pytest.warns(gb.GaitbookWarning, match="gaitbook 0.2.0.*change of method"):
            result = old.compare(later)
            assert "were not compared" in result.in_words()[0] and not result.differences.changed.any()
            assert "stride_time" in set(result.differences.measure)


def test_an_older_model_of_a_sound_sensor_still_shows_a_real_change():
    later = gb.simulate_walk(20, fs=50, seed=1, change=gb.Change.strike_angle("all", 8))
    table = gb.differences(
        gb.load(VERSION_1.with_name("simulated-v2.gait")), later.select("left_foot").select("acc", "gyr")
    )
    assert table.measure[0] == "strike_angle" and table.changed[0]


def test_version_3_still_opens():
    """The file is 15 s of one simulated foot at 50 Hz, whose gyroscope has an offset. Never write it again."""
    old = gb.load(VERSION_1.with_name("simulated-v3.gait"))
    assert old.strides.version == "0.3.0" and old.rhythm.checks.query("verdict == 'mended'").check.item() == "offset"
    assert old.strides.used.stride_length.mean() == pytest.approx(131, abs=3)


def rewritten(target, edit):
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(target, "w") as new:
        members = {name: old.read(name) for name in old.namelist()}
        edit(members)
        for name, content in members.items():
            new.writestr(name, content)
    return target


def test_newer_foreign_and_inconsistent_files_are_refused(tmp_path):
    def newer(members):
        members["about.json"] = json.dumps(json.loads(members["about.json"]) | {"version": 99})

    (tmp_path / "pickle").write_bytes(pickle.dumps([1]))
    for path, cause in [
        (rewritten(tmp_path / "newer", newer), "Upgrade"),
        (rewritten(tmp_path / "lacking", lambda members: members.pop("phase.npy")), "damaged"),
        (rewritten(tmp_path / "mixed", lambda members: members.update({"codes.npy": members["scale.npy"]})), "damaged"),
        (rewritten(tmp_path / "other", lambda members: members.pop("about.json")), "not a saved"),
        (tmp_path / "pickle", "not a saved"),
        (tmp_path / "nothing", "Cannot open"),
    ]:
        with pytest.raises(gb.GaitbookError, match=cause):
            gb.load(path)


EDITS = {
    "empty": lambda x: x[:0],
    "zero": np.zeros_like,
    "nan": lambda x: np.full(np.shape(x), np.nan),
    "negative": lambda x: -np.asarray(x),
    "huge": lambda x: np.asarray(x) * 10**11,
    "reversed": lambda x: x[::-1],
    "text": lambda x: np.asarray(x).astype(str),
}
IMPOSSIBLE = {
    "v2": {
        "zero": "rhythm.period recording.fs scale moving codes phase template_spread tree pace cycles.regular",
        "nan": "rhythm.period signals scale phase template_centre code_matrix cycles.start events.at",
        "negative": "rhythm.period codes landmarks duration_matrix grouping contact_left strides.stride_time",
        "huge": "rhythm.period recording.fs codes phase consensus grouping tree pace beats strides.stop",
        "empty": "signals template_centre template_spread consensus tree cycles contact_left",
        "reversed": "phase tree",
        "text": "rhythm.period autocorrelation cycles.likeness strides.stride_length strides.steady curves_left_foot",
    },
    "force-v1": {
        "zero": "numbers.fs numbers.period numbers.stance numbers.delay levels scales cycles",
        "nan": "numbers.exponent levels state starts transition coefficients theta_cycles",
        "huge": "numbers.period numbers.stance numbers.exponent cycles starts",
        "empty": "levels scales state cycles coefficients",
    },
}


@pytest.mark.parametrize("file, edit", [(file, edit) for file in IMPOSSIBLE for edit in IMPOSSIBLE[file]])
def test_impossible_values_are_refused(tmp_path, file, edit):
    for name in IMPOSSIBLE[file][edit].split():
        about, parts = unpack(VERSION_1.with_name(f"simulated-{file}.gait"))
        group, _, key = name.rpartition(".")
        holder = (parts | about | {"strides": parts.get("strides")})[group] if group else parts
        changed = EDITS[edit](holder[key])
        holder[key] = changed if np.ndim(changed) else changed.item()
        (path := tmp_path / f"{name}.gait").write_bytes(pack(about["kind"], about, parts))
        with pytest.raises(gb.GaitbookError, match="damaged"):
            print(name, gb.load(path))


@pytest.mark.parametrize("seed", range(10))
def test_cut_or_corrupt_files_are_refused(tmp_path, seed):
    content = bytearray(VERSION_1.read_bytes())
    at = int(np.random.default_rng(seed).integers(2000, 30_000))
    content[at:] = b"" if seed % 2 else bytes(100) + content[at + 100 :]
    (tmp_path / "bad.gait").write_bytes(content)
    with pytest.raises(gb.GaitbookError, match="damaged"):
        gb.load(tmp_path / "bad.gait")


def test_the_old_file_survives(model, tmp_path, monkeypatch):
    path = tmp_path / "me.gait"
    path.write_text("precious")
    with pytest.raises(gb.GaitbookError, match="overwrite"):
        model.save(path)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(gb.GaitbookError, match="No space"):
        model.save(path, overwrite=True)
    assert path.read_text() == "precious" and list(tmp_path.iterdir()) == [path]

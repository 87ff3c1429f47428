"""Files as devices write them: built from their descriptions around a simulated walk, and real ones."""

import functools
import io
import json
from dataclasses import replace

import device_files as files
import numpy as np
import pandas as pd
import pytest
import wfdb
from device_files import FILES, WALK, signal, write, zipped
from typer.testing import CliRunner

import gaitbook as gb
from gaitbook.commands.cli import app
from gaitbook.readers.clock import steady
from gaitbook.recordings.upright import find_up, turned

pytestmark = pytest.mark.slow


@functools.cache
def content(name):
    made = FILES[name][0]()
    return made.encode() if isinstance(made, str) else made


@pytest.fixture
def read(tmp_path):
    return lambda name, made=None, **options: gb.read(write(tmp_path / name, made or content(name)), **options)


def typical(rec, measure="stride_time", **options):
    return gb.spatiotemporal(rec, **options).used[measure].mean()


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_walk_that_went_into_it(read, name):
    rec = read(name)
    assert rec.fs == pytest.approx(100, rel=2e-3) and abs(len(rec) - len(WALK)) <= 1
    assert FILES[name][1].items() <= rec.units.items()
    assert typical(rec) == pytest.approx(files.STRIDE_TIME, abs=0.01)
    if {"left_heel.pos_z", "left_foot.gyr_z"} & set(rec.channels):
        assert typical(rec, "stride_length") == pytest.approx(typical(WALK, "stride_length"), abs=2)


@pytest.mark.parametrize("name", ["dot.csv", "mt_lf.txt", "shimmer.csv", "opencap.trc", "vicon.csv", "gait2392.mot"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_formats_saved_on_windows(read, name, encoding):
    saved = content(name).decode().replace("\n", "\r\n").encode(encoding)
    assert read(name, saved).data.equals(read(name).data)


@pytest.mark.parametrize("export", [files.phyphox, files.sensor_logger, lambda: {"a.csv": files.toolbox_bursts()}])
@pytest.mark.parametrize("packed", [True, False])
def test_a_phones_export_gives_a_report_with_no_options(tmp_path, export, packed):
    for name, text in export().items():
        write(tmp_path / "walk" / name, text)
    path = write(tmp_path / "walk.zip", zipped(export())) if packed else tmp_path / "walk"
    done = CliRunner().invoke(app, ["analyze", str(path), "--out", str(tmp_path / "out")])
    assert done.exit_code == 0 and "phone.acc" in (tmp_path / "out/report.html").read_text()
    cycles = pd.read_csv(tmp_path / "out/cycles.csv")
    assert (cycles.stop - cycles.start).median() == pytest.approx(100 * files.STRIDE_TIME, abs=2)


@pytest.mark.parametrize("name", ["logger.zip", "logger-ios.zip"])
def test_sensor_logger_has_gravity_again_and_the_waist_then_gives_landings(read, name):
    rec = read(name, place="waist")
    np.testing.assert_allclose(rec.select("waist.acc").data, signal("waist.acc"), atol=1e-4)
    assert "AccelerometerUncalibrated.csv" in " ".join(rec.notes)
    found, true = gb.gait_events(rec).samples("left"), WALK.truth.samples("left")
    assert np.median(np.abs(found[:, None] - true).min(axis=1)) <= 5


def test_a_batch_takes_each_export_for_one_trial(tmp_path, no_workers):
    write(tmp_path / "in/S1.zip", content("phyphox.zip"))
    write(tmp_path / "in/all.zip", zipped({f"S{k}/{name}": t for k in (2, 3) for name, t in files.phyphox().items()}))
    table = gb.batch(tmp_path / "in", tmp_path / "out", workers=1, progress=False)
    assert sorted(table.person.unique()) == ["S1", "S2", "S3"] and (table.error == "").all()


@pytest.mark.parametrize("share", [0.4, 0.6, 0.85])
@pytest.mark.parametrize("seed", range(3))
def test_bursts_are_evened_out_and_true_losses_are_not(share, seed):
    wave = pd.DataFrame({"x": np.sin(np.arange(8000) / 20)})
    stamps = files.arrival_times(8000, 201, seed, share)
    frame, fs, _, notes = steady(wave, stamps)
    assert fs == pytest.approx(201, abs=0.3) and frame.equals(wave) and len(notes) == 1
    kept = np.r_[:3000, 3600:8000]
    frame, fs, _, _ = steady(wave.iloc[kept], stamps[kept])
    assert fs == pytest.approx(201, abs=0.5) and frame.x.isna().sum() == pytest.approx(600, abs=20)
    lossy = np.flatnonzero(np.arange(8000) % 100 < 88)
    frame, fs, _, _ = steady(wave.iloc[lossy], lossy / 200)
    assert fs == 200 and frame.x.dropna().equals(wave.x[lossy])


@pytest.mark.parametrize("back", ["x", "y", "-x", "-y", "-z"])
@pytest.mark.parametrize("markers", [["left_heel"], ["left_heel", "right_heel"], ["pos"]])
@pytest.mark.parametrize("path", [{}, {"curve": 12}, {"turns": [12]}, {"pauses": [(2, 12)]}])
def test_up_is_found_from_the_walk(back, markers, path):
    rec = gb.simulate_walk(24, **path).select(*markers)
    askew = turned(rec, back)
    assert find_up(rec) == "z"
    np.testing.assert_allclose(turned(askew, find_up(askew)).select("pos_z").data, rec.select("pos_z").data)


def test_a_table_in_memory_is_stood_up_too_and_up_can_be_given(read):
    heels = WALK.select("left_heel", "right_heel")
    true, askew = gb.spatiotemporal(heels), gb.spatiotemporal(turned(heels, "x"))
    pd.testing.assert_frame_equal(askew.strides, true.strides)
    assert "y axis points up" in " ".join(askew.notes)
    assert read("walk.c3d", up="y").data.equals(read("walk.c3d").data)
    np.testing.assert_allclose(read("walk.c3d", up="z").select("left_heel").data, files.positions(True)[:, 0], atol=0.1)


@pytest.mark.parametrize("down", [1, -1])
def test_a_side_view_gives_length_but_no_width(read, down):
    table = WALK.select("left_heel", "right_heel").select("pos_x", "pos_z").to_table()
    table.iloc[:, 3:] *= down
    found = gb.spatiotemporal(read("video.csv", table.rename(columns=lambda c: c.replace("_z", "_y")).to_csv()))
    assert found.used.stride_length.mean() == pytest.approx(typical(WALK, "stride_length"), abs=1)
    assert not {"step_width", "circumduction", "turn"} & set(found.strides) and "side" in found.missing["step_width"]


def test_c3d_keeps_every_frame_point_and_analog_channel(read):
    n = 140_000
    ramp = np.arange(n, dtype=float)[:, None, None] * np.ones((1, 1, 3))
    rec = read("long.c3d", files.c3d(ramp, ["A"], np.c_[np.ones(n), np.arange(n)], ["EMG", "EMG"]))
    assert rec.data["A.pos_x"].tolist() == rec.data["EMG_2"].tolist() == list(range(n)) and "EMG" in rec.channels
    many = read("many.c3d", files.c3d(np.ones((5, 300, 3)), [f"M{k}" for k in range(299)] + ["LHEE"]))
    assert len(many.channels) == 900 and many.channels[-1] == "left_heel.pos_z"


def test_a_laboratorys_events_are_used_only_if_they_cover_the_walk(read):
    whole, few = read("a.c3d", files.c3d(events=999)), read("b.c3d", files.c3d(events=10))
    for rec in (whole, read("vicon.csv")):
        assert gb.gait_events(rec).samples("right").tolist() == WALK.truth.samples("right").tolist()
    assert set(gb.gait_events(few).quality.source) == {"heel"} and len(gb.gait_events(few, source="file").table) == 10
    assert set(gb.gait_events(WALK).quality.source) == {"contact"}


def test_a_bystander_and_hidden_markers_do_not_change_what_is_up(read):
    walker = files.positions()
    walker[500:512] = 0
    both = np.concatenate([walker, np.repeat(walker[:1] + [3000, 900, 0], len(walker), axis=0)], axis=1)
    made = files.c3d(both, [f"{person}:{label}" for person in ("Ann", "Bob") for label in files.MARKERS])
    rec = read("two.c3d", made)
    assert typical(rec, "stride_length") == pytest.approx(typical(WALK, "stride_length"), abs=1)
    assert "subject=" in rec.notes[0] and read("two.c3d", made, subject="Bob").data["left_heel.pos_x"].std() < 1e-6


def test_physics_toolbox_rows_that_repeat_other_sensors_are_undone(read):
    turns = [pd.DataFrame(x, files.TIME + lag) for x, lag in ((files.ACC / 9.8, 0), (np.radians(files.GYR), 0.003))]
    table = pd.concat(turns, axis=1).sort_index().ffill().fillna(0)
    rec = read("a.csv", "time,gFx,gFy,gFz,wx,wy,wz\n" + table.round(5).to_csv(header=False, float_format="%.5f"))
    assert (
        rec.fs == 100 and rec.data.notna().all(axis=None) and typical(rec) == pytest.approx(files.STRIDE_TIME, abs=0.01)
    )


def test_other_habits_of_exports(read, tmp_path):
    bare = files.delsys().split("\n\n")[1].split("\n", 1)[1]
    names = ",".join(f"X[s],Trigno 3: {name} 3" for name in ("EMG", "ACC.X", "ACC.Y", "ACC.Z"))
    assert read("a.csv", f"{names}\n{bare}").data.equals(read("delsys.csv").data)
    assert read("a.trc", files.trc().replace("100.0\t100.0", "60.0\t60.0")).fs == 100
    two_rates = files.mat({"emg": np.ones(900), "fs": 1000, "acc": files.ACC[:90], "fs_acc": 100})
    assert read("a.mat", two_rates, member="acc").fs == 100
    assert "right_knee.flexion" not in read("u.sto", files.motion().replace("Coordinates", "Speeds")).channels
    assert read("gait2392.mot").data["left_knee.flexion"].mean() > 10
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, text in list(files.phyphox().items())[:3]:
            sheet = "Metadata Device" if "meta" in name else name[:-4]
            pd.read_csv(io.StringIO(text)).head(300).to_excel(book, sheet_name=sheet, index=False)
    assert files.PHONE.items() <= gb.read(tmp_path / "a.xlsx").units.items()
    for made, cause in [
        ("time,ax,ay\n" + files.rows(files.TIME, files.ACC[:, :2]).replace(".", ","), "both the separator"),
        ("time,sensor_id,ax\n" + files.rows(files.TIME, np.arange(2400) % 2, files.ACC[:, 0]), "each 'sensor_id'"),
    ]:
        with pytest.raises(gb.GaitbookError, match=cause):
            read("a.csv", made)


def test_wfdb_at_two_rates_keeps_the_faster(tmp_path):
    fast, slow = np.sin(np.arange(2000) / 9), np.arange(10.0)
    record = wfdb.Record(record_name="r", fs=1, n_sig=2, sig_len=10, sig_name=["acc", "pulse"], units=["g", "bpm"])
    record.e_d_signal, record.samps_per_frame = [(1000 * x).round().astype(int) for x in (fast, slow)], [200, 1]
    record.fmt, record.adc_gain, record.baseline = ["16"] * 2, [1000.0] * 2, [0, 0]
    record.set_d_features(expanded=True)
    record.set_defaults()
    record.wrsamp(expanded=True, write_dir=str(tmp_path))
    rec = gb.read(tmp_path / "r.hea")
    assert rec.fs == 200 and np.allclose(rec.data["acc"], fast, atol=1e-3) and "pulse from 1 to 200" in rec.notes[0]


@pytest.mark.parametrize("lost", [40_000, 70_000])
def test_an_xsens_dropout_keeps_its_place(read, lost):
    packets = np.r_[100:200, lost : lost + 100]
    head = "// Update Rate: 100Hz\nPacketCounter\tSampleTimeFine\tAcc_X\n"
    rec = read("MT_A.txt", head + files.rows(packets % 65_536, 100 * packets, packets, sep="\t"))
    assert (rec.data["A.acc_x"].dropna().index + 100).tolist() == rec.data["A.acc_x"].dropna().tolist() == list(packets)


def test_what_is_not_movement_is_not_clustered_and_old_names_still_answer(read, tmp_path):
    table = pd.DataFrame(files.ACC, columns=[f"Accelerometer {axis}" for axis in "XYZ"]).assign(
        temperature=files.TIME**2
    )
    rec = read("a.csv", table.assign(**{"Magnetometer X (G)": 0.3}).to_csv(index=False), fs=100)
    assert gb.fit(rec).channels == ["acc_x", "acc_y", "acc_z"] and rec.units["mag_x"] == "gauss"
    assert rec.select("Accelerometer Y").channels == ["acc_y"]
    assert not gb.fit(gb.Recording(table.iloc[:, :3], 100)).compare(rec).cycles.empty
    angles = read("b.csv", files.motion().split("endheader\n")[1].replace("\n", "\t7.5\n").replace("7.5", "volts", 1))
    assert all(name.endswith("flexion") for name in gb.fit(angles).channels)


def test_our_csv_opens_in_excel_and_reads_back(tmp_path):
    rec = WALK.select("waist.acc")
    saved = rec.to_csv(tmp_path / "a.csv")
    assert saved.read_bytes().startswith(b"\xef\xbb\xbftime") and gb.read(saved).units == rec.units
    assert list(pd.read_csv(saved)) == list(rec.to_table())


def test_a_refusal_of_walking_shows_the_readers_notes(read):
    still = read(
        "a.csv", "t,acc_x,acc_y,acc_z,shoe\n" + files.rows(1000 * files.TIME, 0 * files.ACC + 5.6, end=",boot")
    )
    for job in (gb.fit, gb.spatiotemporal, gb.fit(WALK.select("waist.acc")).compare):
        with pytest.raises(gb.GaitbookError, match="Took 't' to be in ms") as refusal:
            job(still)
        assert str(refusal.value).count("Left out the labels shoe") == 1


PLAIN = pd.DataFrame(files.foot()[0].round(4), columns=["ax", "ay", "az"])
TWO = zipped({"a.csv": PLAIN.assign(time=files.TIME).to_csv(), "b.csv": "x\n1\n2\n"})


@pytest.mark.parametrize(
    ("name", "made", "asked", "says", "remedy"),
    [
        ("a.csv", PLAIN.to_csv(index=False), {}, "Pass fs=", {"fs": 100}),
        ("a.csv", PLAIN.assign(when=files.TIME).to_csv(index=False), {}, "with time=", {"time": "when"}),
        ("a.csv", PLAIN.assign(T=1e4 * files.TIME).to_csv(index=False), {}, "0.1ms", {"time_unit": "0.1ms"}),
        ("a.csv", PLAIN.assign(time=np.arange(2400)).to_csv(index=False), {}, "or fs=", {"fs": 100}),
        ("a.csv", PLAIN.assign(time=files.TIME % 9).to_csv(), {}, "fs= and time=False", {"fs": 100, "time": False}),
        ("a.csv", PLAIN.assign(time=0).to_csv(), {}, "fs= and time=False", {"fs": 100, "time": False}),
        ("a.csv", PLAIN.assign(time=files.TIME * 2).to_csv(), {"fs": 100}, "time=False", {"fs": 100, "time": False}),
        (
            "a.csv",
            PLAIN.to_csv(),
            {"fs": 100, "columns": {"x": "y"}},
            "'acc_x'",
            {"fs": 100, "columns": {"acc_x": "y"}},
        ),
        ("a.csv", "1,5\n2,25\n3,5\n", {"fs": 100}, "decimal=','", {"fs": 100, "decimal": ","}),
        ("a.zip", TWO, {}, "member=", {"member": "a.csv"}),
        ("mt_lf.txt", None, {"fs": 60}, "Leave out fs=", {}),
        (
            "a.txt",
            files.mt_manager("left").replace("100.0Hz", "60Hz"),
            {"fs": 100},
            "time=False",
            {"fs": 100, "time": False},
        ),
        ("a.txt", files.mt_manager("left").replace("Sample rate", "x"), {}, "Pass fs=", {"fs": 100}),
        ("mt_lf.txt", None, {"places": {"7": "waist"}}, "in the names", {"places": {"lf": "waist"}}),
        ("delsys.csv", None, {"fs": 50}, "100 and 200 Hz", {"fs": 100}),
        ("dot.zip", None, {"place": "waist"}, "places=", {"places": {"left_foot": "waist"}}),
        ("shimmer.csv", None, {"places": {"x": "waist"}}, "5F2A", {"places": {"5F2A": "waist"}}),
        ("shimmer.csv", None, {"format": "trc"}, "Leave out format=", {}),
        ("plain.mat", None, {"member": "x"}, "walk.left_foot.acc", {"member": "walk.left_foot.acc"}),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_each_remedy_works(read, name, made, asked, says, remedy):
    with pytest.raises(gb.GaitbookError, match=says):
        read(name, made, **asked)
    assert read(name, made, **remedy).fs == 100


def test_the_remedies_for_folders_and_plates_work(read, tmp_path):
    paths = [write(tmp_path / f"trial/{name}.csv", PLAIN.assign(time=files.TIME).to_csv()) for name in "ab"]
    for given in (tmp_path / "trial", paths):
        with pytest.raises(gb.GaitbookError, match="{'left_foot': file"):
            gb.read(given)
    assert gb.read(dict(zip(["left_foot", "waist"], paths))).channels[::3] == ["left_foot.acc_x", "waist.acc_x"]
    spec = json.dumps({"leftfoot": "MT_1_A.txt", "lumbar": "MT_1_B.txt"})
    packed = zipped(
        {"MT_1_A.txt": files.mt_manager("left"), "MT_1_B.txt": files.mt_manager("right"), "sensorspec.json": spec}
    )
    assert read("mt.zip", packed).channels[::6] == ["left_foot.acc_x", "waist.acc_x"]
    plates = read("a.mot", files.forces(["ground", "ground"]), places={"plate1": "left_foot", "plate2": "right_foot"})
    assert plates.data.equals(read("forces.mot").data)
    assert read("delsys.csv", fs=200).data["sensor3.emg"].tolist() == np.sin(np.arange(4800)).round(6).tolist()


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_gives_a_result_or_a_refusal(tmp_path, name, read):
    whole = content(name) if name.endswith((".zip", ".c3d", ".mat", ".parquet")) else content(name)[:12_000]
    sound = read(name)  # so a refusal below is due to the damage
    if name.endswith((".csv", ".txt", ".tsv")):  # a lost last digit is no reason to refuse the rest
        assert len(sound) - 1 <= len(read(name, content(name).rstrip()[:-1])) <= len(sound)
    for seed in range(4 if "c3d" in name or ".mat" in name else 12):
        rng, damaged = np.random.default_rng([seed, *name.encode()]), bytearray(whole)
        if seed % 3 == 0:
            damaged = damaged[: round(len(damaged) ** rng.uniform(0.3, 1))]
        for at in (len(damaged) ** rng.uniform(0.2, 1, 4)).astype(int) % len(damaged):
            damaged[at] = rng.choice(list(b'",;\n\t -.:9e')) if seed % 2 else rng.integers(256)
        try:
            assert len(gb.read(write(tmp_path / name, bytes(damaged)))) > 0
        except gb.GaitbookError as error:
            assert len(str(error)) > 30


# From the descriptions of the files: the rate, a channel with its unit, and the stride time if somebody walks.
REAL = {
    "actigraph/*/*/*.csv": (1, "axis1", "counts", None),
    "actigraph/*/*/*.gt3x": (30, "waist.acc_x", "g", None),
    "apdm-csv/**/*.csv": (128, "upper.gyr_x", "rad/s", None),
    "apdm-csv7/**/*.csv": (128, "left_foot.acc_x", "m/s²", None),
    "arduino-mpu9250/*/*.csv": (15.8, "top.acc_x", "", 1.34),
    "axivity-csv/*/*.csv": (98.5, "gyr_x", "deg/s", None),
    "axivity-cwa/*/*/*.cwa": (99, "acc_x", "g", None),
    "c3d-bmc/*/*.c3d": (100, "RKNE_2.pos_x", "mm", None),
    "c3d-caren/*/*.c3d": (100, "left_knee.flexion", "deg", 1.13),
    "c3d-leftfoot/*/*/*.c3d": (1200, "left_foot.acc_x", "mm/s²", None),
    "c3d-optitrack/*/*.c3d": (160, "Foot_Marker1.pos_z", "mm", None),
    "cortex-trc/*/*.trc": (150, "left_heel.pos_z", "mm", None),
    "delsys/*/*.csv": (148.148, "sensor11.gyr_x", "deg/s", None),
    "dot-2021/*": (60, "right_shank.acc_x", "m/s²", None),
    "dot/*/*/*": (60, "shank.gyr_x", "deg/s", 1.33),
    "geneactiv-bin/*/*/*.bin": (85.7, "acc_x", "g", None),
    "geneactiv-csv/*/*/*.csv": (50, "waist.acc_x", "g", 1.24),
    "mvnx/*/*/*.mvnx": (60, "left_knee.flexion", "deg", None),
    "opencap-mot/*/*/*.mot": (100, "right_knee.flexion", "deg", None),
    "opensim-sto/**/*.sto": (100, "calcn_r_imu.quat_w", "", None),
    "vicon-analogs/*/*/*.csv": (2000, "Imported Analog EMG - Voltage.1", "V", None),
    "vicon-markers/*/*/*.csv": (100, "Daphnee:ASISr.pos_z", "mm", None),
    "vicon-sections/*/*.csv": (100, "Angelica:HV.pos_z", "mm", None),
    "ximu3/**/*.csv": (50, "acc_z", "g", None),
    "xsens-old/*/*": (120, "thigh.gyr_x", "rad/s", 1.28),
}


@pytest.mark.parametrize("pattern", REAL)
def test_real_files(data, pattern):
    (path,), (fs, channel, unit, stride) = data.glob(f"formats/{pattern}"), REAL[pattern]
    rec = gb.read(path)
    assert rec.fs == pytest.approx(fs, rel=0.01) and rec.units[channel] == unit
    if stride:
        cycles = gb.fit(rec).cycles.query("regular")
        assert (cycles.stop - cycles.start).median() / rec.fs == pytest.approx(stride, abs=0.035)
        assert gb.spatiotemporal(rec).used.stride_time.median() == pytest.approx(stride, abs=0.025)


def test_real_xsens_2022_asks_only_for_its_rate(data):
    for path in data.glob("formats/xsens-2022/**/*.txt"):
        with pytest.raises(gb.GaitbookError, match="Pass fs="):
            gb.read(path)
        assert gb.read(path, fs=100).data["00B42D4B.acc_z"][0] == 9.922524


@pytest.mark.parametrize("source", ["file", "heel"])
def test_caren_agrees_with_its_own_events(data, source):
    """Its right foot often steps on the left plate, so without the laboratory's events it is the heels that count."""
    rec = gb.read(next(data.glob("formats/c3d-caren/*/*.c3d")))
    events = gb.gait_events(rec if source == "file" else replace(rec, truth=None))
    assert set(events.quality.source) == {source} and "drifts" not in " ".join(events.notes)
    for (foot, event), own in rec.truth.events.groupby(["foot", "event"])["sample"]:
        assert np.abs(own.to_numpy()[:, None] - events.samples(foot, event)).min(axis=1).mean() <= 3
    left = gb.spatiotemporal(rec, events=events).used.query("foot == 'left'")
    assert left.stance_time.mean() == pytest.approx(0.71, abs=0.03) and 110 < left.stride_length.mean() < 130


@pytest.mark.parametrize("pattern", ["wbds/*.c3d", "formats/c3d-[bc]*/*/*.c3d", "formats/cortex-trc/*/*.trc"])
def test_real_feet_alone_show_up(data, pattern):
    for path in data.glob(pattern):
        heels = gb.read(path).select("left_heel", "right_heel")
        assert 0 < heels.data["left_heel.pos_z"].median() < 120 and find_up(turned(heels, "x")) == "y"

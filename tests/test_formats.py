"""Vendor formats: real files where there are any, and otherwise files built from their descriptions."""

import sys
import tempfile
import zipfile

import ezc3d
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import gaitbook as gb
from gaitbook.readers.formats import c3d
from gaitbook.recordings.signals import sample_at

RAMP = np.arange(3000.0)[:, None] * [1, 2, 3]


@pytest.mark.parametrize("kind", ["txt", "mat"])
@pytest.mark.parametrize(
    ("subject", "activity", "span"), [(4, "treadIncline", (403, 504)), (13, "outdoorWalknRun", (101, 302))]
)
def test_marea(tmp_path, kind, subject, activity, span):
    (folder := tmp_path / f"Subject Data_{kind} format").mkdir()
    (timings := tmp_path / "Activity Timings").mkdir()
    for code in ["LF", "RF", "Waist"] + ["Wrist"] * (subject != 4):
        frame, file = pd.DataFrame(RAMP, columns=["accX", "accY", "accZ"]), folder / f"Sub{subject}_{code}.{kind}"
        frame.to_csv(file, index=False) if kind == "txt" else savemat(
            file, {name: frame[[name]].to_numpy() for name in frame}
        )
    for site, shape in (("Indoor", (11, 8)), ("Outdoor", (9, 3))):
        table, file = (
            np.add.outer(1 + np.arange(shape[0]), 100 + 100 * np.arange(shape[1])),
            timings / f"{site} Experiment Timings.{kind}",
        )
        np.savetxt(file, table, "%d", ",") if kind == "txt" else savemat(file, {f"{site.lower()}Time": table})
    truth = np.zeros((1, 11), [(activity, object)])
    for k in range(11):
        truth[0, k] = ({key: np.uint16([[1 + k], [65_535]]) for key in ("SubIdx", "LF_HS", "LF_TO", "RF_HS", "RF_TO")},)
    savemat(tmp_path / "GroundTruth.mat", {"GroundTruth": truth})
    rec = gb.read(tmp_path, subject=subject, activity=activity)
    np.testing.assert_array_equal(rec.select("right_foot").data, RAMP[slice(*span)])
    assert rec.fs == 128 and len(rec.channels) == (9 if subject == 4 else 12)
    assert rec.truth.samples("left").tolist() == [(subject - 1) % 11, 65_534]
    assert gb.read(folder / f"Sub{subject}_Waist.{kind}").channels[0] == "waist.acc_x"
    for options in ({}, {"subject": 1}, {"subject": subject, "activity": "swim"}):
        with pytest.raises(gb.GaitbookError, match="subject"):
            gb.read(tmp_path, **options)


@pytest.mark.parametrize(("time", "per_second"), [("time", 1), ("Time", 1000)])
def test_gaitprint_with_all_its_columns_in_a_zip(data, tmp_path, time, per_second):
    names = (data / "reference/gaitprint_columns.txt").read_text().splitlines()
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 320)).round(3), columns=names[1:])
    table["Contact LT"] = np.arange(60) // 30 * 1000
    table.insert(0, time, np.arange(60) / 200 * per_second)
    with zipfile.ZipFile(tmp_path / "S001.zip", "w") as archive:
        for trial in (1, 2):
            archive.writestr(f"S001/S001_G01_D01_B01_T0{trial}.csv", table.to_csv(index=False))
    rec = gb.read(tmp_path / "S001.zip", member="S001_G01_D01_B01_T02")
    assert (rec.fs, len(rec.channels), rec.data["left_foot.contact"].max()) == (200, 320, 1)
    for ours, theirs, unit in [
        ("left_foot.pitch", "Foot pitch LT (deg)", "deg"),
        ("right_foot.acc_y", "Foot Accel Sensor Y RT (mG)", "mg"),
        ("waist.acc_x", "Pelvis Accel Sensor X (mG)", "mg"),
        ("left_heel.pos_y", "Noraxon MyoMotion-Trajectories-Heel LT-y (mm)", "mm"),
    ]:
        assert rec.data[ours].tolist() == table[theirs].tolist() and rec.units[ours] == unit
    assert len(rec.select("flexion", "abduction", "rotation").channels) >= 18
    assert gb.read(tmp_path / "S001.zip/S001/S001_G01_D01_B01_T01.csv").data.equals(rec.data)
    with pytest.raises(gb.GaitbookError, match="member="):
        gb.read(tmp_path / "S001.zip")


def test_gaitprint_spatiotemporal(walk, tmp_path):
    table = gb.spatiotemporal(walk).gaitprint()
    table.to_csv(tmp_path / "a.csv", index=False, na_rep="NaN")
    np.testing.assert_allclose(gb.read(tmp_path / "a.csv")[table.columns.str.lower()], table)


def test_noraxon(tmp_path):
    rows = "".join(f"{k / 200},,,{1000 * (k > 20)},{k % 7}\n" for k in range(50))
    head = "type,begin_time,frequency,count\nrecord,0,200,50\n\n"
    head += 'time,Activity,Marker,"Noraxon MyoMotion-Segments-Foot LT-Contact",Knee Flexion RT (deg)\n'
    (tmp_path / "a.csv").write_text(head + rows)
    for rec in (gb.read(tmp_path / "a.csv"), gb.read(tmp_path / "a.csv", time=False)):
        assert (rec.fs, rec.units) == (200, {"left_foot.contact": "", "right_knee.flexion": "deg"})


def test_mvnx_workbook_and_sharmas_csv_agree(tmp_path):
    angles = np.random.default_rng(0).normal(size=(40, 3)).round(3)
    frames = "".join(
        f'<frame type="normal"><position>1 2 {k}</position><jointAngle>{" ".join(map(str, row))}</jointAngle>'
        f"<footContacts>0 0 {k % 2} 0</footContacts></frame>"
        for k, row in enumerate(angles)
    )
    (tmp_path / "a.mvnx").write_text(
        '<?xml version="1.0"?><mvnx xmlns="http://www.xsens.com/mvn/mvnx"><subject frameRate="60">'
        '<segments><segment label="Pelvis"/></segments><joints><joint label="jLeftHip"/></joints>'
        f'<frames><frame type="identity"/>{frames}</frames></subject></mvnx>'
    )
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame([["Frame Rate", 60]]).to_excel(book, sheet_name="General Information", header=False, index=False)
        names = [
            f"Left Hip {motion}"
            for motion in ("Abduction/Adduction", "Internal/External Rotation", "Flexion/Extension")
        ]
        pd.DataFrame(angles, columns=names).rename_axis("Frame").to_excel(book, sheet_name="Joint Angles ZXY")
    names = [f"ang_jLeftHip_{plane}" for plane in ("Frontal", "Trans", "Sagittal")]
    pd.DataFrame(angles, pd.Index((np.arange(40) * 1000 / 60).round(), name="relTime"), names).to_csv(
        tmp_path / "a.csv"
    )
    for name in ("a.mvnx", "a.xlsx", "a.csv"):
        rec = gb.read(tmp_path / name).select("left_hip")
        assert rec.fs == 60 and rec.units == {
            f"left_hip.{motion}": "deg" for motion in ("abduction", "rotation", "flexion")
        }
        np.testing.assert_allclose(rec.data, angles)
    assert gb.read(tmp_path / "a.mvnx").data[["right_foot.contact", "pelvis.pos_z"]].iloc[3].tolist() == [1, 3]


def test_every_real_recording_reads(data):
    kinds = [
        "gaitprint/*/*.csv",
        "gaitmap/*/[im]*_sample.csv",
        "moore/*/*/*_data.csv",
        "csu_force/**/*.csv",
        "gaitpdb/*/*.txt",
        "wbds/*.c3d",
        "*/*/*.hea",
    ]
    files = [file for kind in kinds for file in data.glob(kind)]
    recs = [gb.read(file, **({"fs": 100} if "gaitmap" in file.parts else {})) for file in files]
    assert len(recs) == 11 and all(rec.duration > 29 and rec.data.notna().mean().min() > 0.9 for rec in recs)


def test_ezc3d_is_never_given_a_path_with_an_accent(tmp_path, monkeypatch):
    """On Windows it cannot open one. This stand-in refuses them on any system, and then calls the real thing."""
    content = ezc3d.c3d()
    content["parameters"]["POINT"]["RATE"]["value"] = [100]
    content["parameters"]["POINT"]["LABELS"]["value"] = ["LHEE"]
    content["data"]["points"] = np.ones((4, 1, 50))
    content.write(str(tmp_path / "plain.c3d"))
    (home := tmp_path / "Zoë Müller").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    picky = """
import ezc3d
def picky(path, real=ezc3d.c3d, **options):
    assert path.isascii() and " " not in path and not os.getcwd().isascii()
    ezc3d.c3d = real  # which refers to itself by this name
    return real(path, **options)
ezc3d.c3d = picky
"""
    monkeypatch.setattr(c3d, "_READ", picky + c3d._READ)
    assert len(gb.read((tmp_path / "plain.c3d").rename(home / "marché 歩行.c3d"))) == 50


def test_c3d_finds_up_the_feet_and_damage(data, tmp_path, monkeypatch):
    file = data / "wbds/WBDS01walkT01.c3d"
    rec = gb.read(file)
    loaded = rec.data["left_foot.force_z"] > 300
    assert rec.data["left_heel.pos_z"][loaded].mean() < rec.data["left_heel.pos_z"][~loaded].mean()
    (tmp_path / "cut.c3d").write_bytes(file.read_bytes()[:200_000])
    with pytest.raises(gb.GaitbookError, match="cut off"):
        gb.read(tmp_path / "cut.c3d")
    monkeypatch.setitem(sys.modules, "ezc3d", None)
    with pytest.raises(gb.GaitbookError, match=r"pip install.*\[formats\]"):
        gb.read(file)


def test_drifting_feet_get_a_warning_and_others_do_not(trials, recwarn):
    rec = trials["pp04", "2Reg"][0].select("acc")
    gb.fit(rec)
    assert not recwarn.list
    right = rec.select("right_foot").channels
    rec.data[right] = sample_at(rec.data[right].to_numpy(), 0.998 * np.arange(len(rec)))
    with pytest.warns(gb.GaitbookWarning, match="drift apart"):
        gb.fit(rec)


def test_options_reach_vendor_formats(data):
    file, names = data / "wbds/WBDS01walkT01.c3d", ["left_foot.force_z", "right_foot.force_z"]
    assert gb.read(file, columns=dict(zip(names, names[::-1]))).data[names[0]].equals(gb.read(file).data[names[1]])
    for options in ({"columns": {"nope": "x"}}, {"fs": 100}):
        with pytest.raises(gb.GaitbookError, match="nope|300 Hz"):
            gb.read(file, **options)

"""Tables as people save them give what the clean file gives, or a refusal that names the remedy."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest

import gaitbook as gb

CLEAN = gb.simulate_walk(4).select("left_foot.acc").data.round(4)
TIME = pd.Series(np.arange(len(CLEAN)) / 100, name="time")
TIMED = pd.concat([TIME, CLEAN], axis=1)
TEXT = TIMED.to_csv(index=False)
HEAD, BODY = TEXT.split("\n", 1)
MOMENTS = pd.Timestamp("2024-03-01 23:59:58") + pd.to_timedelta(np.arange(len(CLEAN)) * 10, unit="ms")


def with_time(values, name="time", **options):
    return CLEAN.assign(**{name: values})[[name, *CLEAN]].to_csv(index=False, **options)


SAVED = {
    "tabs": TIMED.to_csv(index=False, sep="\t"),
    "semicolons and decimal commas": TIMED.to_csv(index=False, sep=";", decimal=","),
    "quoted decimal commas": TIMED.to_csv(index=False, decimal=","),
    "aligned with spaces": TIMED.to_string(index=False),
    "spaces and decimal commas": TIMED.to_csv(index=False, sep=" ", decimal=","),
    "windows lines": TEXT.replace("\n", "\r\n"),
    "old mac lines": TEXT.replace("\n", "\r"),
    "title": "Walk 3, indoors\nby Zoë,2024\n\n" + TEXT,
    "padded title": "Walk,,,\n" + TEXT,
    "row of units": f"{HEAD}\ns,g,g,g\n{BODY}",
    "units in brackets": f"time (s),left_foot.acc_x [m/s²],left_foot.acc_y [m/s²],left_foot.acc_z [m/s²]\n{BODY}",
    "two header rows": f",left_foot,,\ntime,acc_x,acc_y,acc_z\n{BODY}",
    "two full header rows": f"time,left_foot,left_foot,left_foot\n,acc_x,acc_y,acc_z\n{BODY}",
    "empty rows and columns": "\n"
    + TIMED.assign(**{"": np.nan}).to_csv(index=False).replace("\n0.5,", "\n,,,,\n\n0.5,")
    + ",,,,\n",
    "saved index": TIMED.to_csv(),
    "upper case": TEXT.upper(),
    "labels": TIMED.assign(Activity=1, note="left, then right").to_csv(index=False),
    "footer": TEXT + "End of recording\n",
    "milliseconds": with_time(np.arange(400) * 10),
    "stated microseconds": with_time(np.arange(400) * 10_000, "t_us"),
    "epoch seconds": with_time(1.7e9 + TIME, "timestamp"),
    "epoch nanoseconds": with_time(1_700_000_000_000_000_000 + np.arange(400) * 10**7),
    "iso dates": with_time(MOMENTS),
    "clock past midnight": with_time(MOMENTS.strftime("%H:%M:%S.%f")),
    "day first": with_time(MOMENTS.strftime("%d/%m/%Y %I:%M:%S.%f %p"), "when"),
    "a repeated and a swapped row": TIMED.iloc[[0, 1, 1, 3, 2, *range(4, 400)]].to_csv(index=False),
    "a missing stamp": with_time(TIME.mask(TIME.index == 9)),
}


def same(rec):
    assert rec.fs == 100 and rec.channels == list(CLEAN)
    np.testing.assert_allclose(rec.data, CLEAN, atol=1e-9)


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_text_variants(name, encoding, tmp_path):
    (tmp_path / "walk.dat").write_bytes(SAVED[name].encode(encoding))
    rec = gb.read(tmp_path / "walk.dat")
    same(rec)
    assert rec.units["left_foot.acc_x"] == {"row of units": "g", "units in brackets": "m/s²"}.get(name, "")


def test_containers(tmp_path):
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    TIMED.to_excel(tmp_path / "a.xlsx", startrow=2, startcol=1)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../../escape.csv", TEXT)
    for name in ("a.csv.gz", "a.xlsx", "a.zip"):
        same(gb.read(tmp_path / name))
    assert len(list(tmp_path.iterdir())) == 3 and not (tmp_path.parent.parent / "escape.csv").exists()


def test_no_header_own_names_and_a_stated_rate(tmp_path):
    (file := tmp_path / "a.csv").write_text(BODY)
    same(gb.read(file, columns={f"column_{k}": name for k, name in enumerate(CLEAN, 2)}))
    file.write_text("Sample rate: 100 Hz\n" + CLEAN.to_csv(index=False))
    same(gb.read(file))
    file.write_text("Сила,Колено\n1.5,2\n2.5,1\n2,1\n", encoding="cp1251")
    assert gb.read(file, fs=10).channels == ["Сила", "Колено"]


@pytest.mark.parametrize("fs", [50, 59.94, 128, 204.8, 1000])
@pytest.mark.parametrize("digits", [3, 6])
def test_rounded_stamps_leave_the_samples_alone_and_gaps_stay(tmp_path, fs, digits):
    values = np.random.default_rng(0).normal(size=9000).round(3)
    table = pd.DataFrame({"time": (np.arange(9000) / fs).round(digits), "x": values}).drop(
        index=[70, *range(3000, 3500)]
    )
    table.to_csv(tmp_path / "a.csv", index=False)
    rec = gb.read(tmp_path / "a.csv")
    assert rec.fs == pytest.approx(fs, rel=1e-4) and any("Gaps" in note for note in rec.notes)
    np.testing.assert_array_equal(rec.data["x"], table["x"].reindex(range(9000)))


def test_files_are_joined_by_time(tmp_path):
    for name, start, fs in (("walk_LeftFoot", 0.0, 100), ("walk_RightFoot", 1.003, 50)):
        t = start + np.arange(10 * fs) / fs
        pd.DataFrame({"time": t, "ax": np.sin(t)}).to_csv(tmp_path / f"{name}.csv", index=False)
    for rec in (
        gb.read(tmp_path),
        gb.read({"left_foot": tmp_path / "walk_LeftFoot.csv", "right_foot": tmp_path / "walk_RightFoot.csv"}),
    ):
        assert rec.channels == ["left_foot.acc_x", "right_foot.acc_x"] and (rec.fs, len(rec)) == (100, 899)
        np.testing.assert_allclose(rec.data.T, [np.sin(1.003 + np.arange(899) / 100)] * 2, atol=1e-4)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (CLEAN.to_csv(), "fs="),
        (with_time(np.arange(400)), "time_unit="),
        (with_time(np.arange(400) % 200 / 100), "backward"),
        (with_time(np.r_[TIME[:-1], 1e9]), "too large"),
        (TEXT.replace("\n0.5,", "\n0.5,oops"), "Line 52, column left_foot.acc_x"),
        (TEXT.replace("\n0.5,", "\n0.5,1,"), "line up|names"),
        ("1,5\n2,25\n3,5\n", "decimal="),
        (HEAD, "numbers"),
        ("", "empty"),
        (gzip.compress(TEXT.encode())[:300], "whole"),
        (bytes(range(256)) * 9, "format"),
    ],
    ids=lambda value: value if len(value) < 32 else "",
)
def test_refusals(tmp_path, content, remedy):
    (tmp_path / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(gb.GaitbookError, match=remedy):
        gb.read(tmp_path / "a.csv")


def test_oversized_files_are_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(21 * 10**9)  # sparse: it takes no room
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(110_000_000))
    for name in ("huge.csv", "bomb.zip"):
        with pytest.raises(gb.GaitbookError, match="too large"):
            gb.read(tmp_path / name)


def test_damage_never_crashes(tmp_path):
    opened = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        content = bytearray(list(SAVED.values())[seed % len(SAVED)].encode()[: rng.integers(5, 900)])
        for at in rng.integers(len(content), size=3):
            content[at] = rng.choice(list(b'",;\n\t x-.:9'))
        (tmp_path / "a.csv").write_bytes(content)
        try:
            assert len(gb.read(tmp_path / "a.csv")) >= 1, seed
            opened += 1
        except gb.GaitbookError as error:
            assert str(error).startswith("a.csv: "), seed
    assert 5 <= opened <= 55  # some damage is harmless, and some is not


SIGNALS = pd.DataFrame(np.random.default_rng(0).normal(size=(1000, 2)).round(3), columns=["a", "b"])
ROW = np.arange(1000)


@pytest.mark.parametrize(
    ("table", "options", "fs"),
    [
        (SIGNALS.assign(time=ROW / 50).set_axis(2 * ROW).to_csv(), {}, 50),
        (
            SIGNALS.assign(PacketCounter=ROW, SampleTimeFine=ROW * 8333).iloc[:, [2, 3, 0, 1]].to_csv(index=False),
            {},
            120,
        ),
        ("Filter frequency: 6 Hz\nSampling rate: 1,000 Hz\n" + SIGNALS.to_csv(index=False), {}, 1000),
        (SIGNALS.assign(time=ROW / 100).iloc[ROW.repeat(2)].to_csv(index=False), {}, 100),
        *((SIGNALS.assign(time=(ROW / fs).round(2)).to_csv(index=False), {}, fs) for fs in (75, 80, 102.4, 110)),
        (SIGNALS.assign(time=ROW // 4 * 0.04 + ROW % 4 * 0.001).to_csv(index=False), {}, 100),
        (
            SIGNALS.assign(
                time=ROW / 100, host_time_ms=ROW * 10, DeviceTime=ROW, subject_nr=3, stride_id=ROW // 99
            ).to_csv(),
            {},
            100,
        ),
        (SIGNALS.to_csv(index=False, header=False), {"fs": 10, "columns": {0: "a", 1: "b"}}, 10),
    ],
    ids=lambda value: "" if isinstance(value, str) else None,
)
def test_the_right_clock_is_found(tmp_path, table, options, fs):
    (tmp_path / "a.csv").write_text(table)
    rec = gb.read(tmp_path / "a.csv", **options)
    assert rec.fs == pytest.approx(fs, rel=1e-3) and rec.data.equals(SIGNALS)


@pytest.mark.parametrize("saving", [{"na_rep": "NaN"}, {"sep": " "}])
def test_missing_values_keep_their_places(tmp_path, saving):
    table = SIGNALS.mask(np.c_[ROW % 50 == 7, (ROW % 50 == 7) & ("na_rep" in saving)])
    table.to_csv(tmp_path / "a.csv", index=False, **saving)
    assert gb.read(tmp_path / "a.csv", fs=100).data.equals(table)


def test_signals_that_look_like_clocks_stay_and_counters_show_lost_rows(tmp_path):
    table = pd.DataFrame({"pelvis_x": ROW * 0.012, "T": SIGNALS.a, "N": SIGNALS.b, "counter": ROW % 256}).drop(
        range(240, 280)
    )
    table.to_csv(tmp_path / "a.csv", index=False)
    rec = gb.read(tmp_path / "a.csv", fs=100)
    assert rec.channels == ["pelvis_x", "T", "N"] and rec.data["T"].equals(table["T"].reindex(ROW))


def test_tables_that_are_not_one_row_per_sample_are_refused(tmp_path):
    SIGNALS.assign(time=ROW // 2 / 100, foot=["L", "R"] * 500).to_csv(tmp_path / "long.csv", index=False)
    SIGNALS.assign(time=(1.1 + 0.05 * SIGNALS.a).cumsum()).to_csv(tmp_path / "strides.csv", index=False)
    for name, cause in (("long.csv", "each 'foot'"), ("strides.csv", "like strides")):
        with pytest.raises(gb.GaitbookError, match=cause):
            gb.read(tmp_path / name, time_unit="s")


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), ("\t", ".")])
def test_cells_that_are_padded_only_far_down_the_file(tmp_path, separator, mark):
    rows = [[f"{k}{mark}5", f"{k % 7}{mark}25"] for k in range(900)]
    rows[600][1], rows[700][1], rows[800][1] = f"  3{mark}75", " NaN", " "
    (tmp_path / "a.csv").write_text("\n".join(separator.join(row) for row in [["a", "b"], *rows]))
    found = gb.read(tmp_path / "a.csv", fs=100).data["b"]
    assert found[600] == 3.75 and found[601] == 6.25 and list(found.index[found.isna()]) == [700, 800]

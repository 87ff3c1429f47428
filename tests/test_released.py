"""What a release offered keeps working: its names and arguments, and the lessons as it handed them out."""

import importlib
import inspect
import json
import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
import typer.main
from notebooks import ROOT, execute
from test_course import check_rightly

import gaitbook as gb
from gaitbook.commands.cli import app
from gaitbook.foundations.moved import MOVED

FILES = Path(__file__).parent / "files"
RELEASES = sorted(FILES.glob("names-*.json"))
LESSONS = [(file, name) for file in sorted(FILES.glob("lessons-*.zip")) for name in zipfile.ZipFile(file).namelist()]


def accepts(function, arguments):
    """Raise unless the shortest and the longest released call still fit, by position and by name."""
    signature = inspect.signature(getattr(function, "py_func", function))
    by_position = [name for name, positional, _ in arguments if positional]
    assert list(signature.parameters)[: len(by_position)] == by_position
    signature.bind(*by_position, **{name: 0 for name, positional, _ in arguments if not positional})
    signature.bind(**{name: 0 for name, _, optional in arguments if not optional})


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_every_released_name_argument_and_flag(release):
    offered = json.loads(release.read_text())
    assert len(offered["names"]) > 400
    for address, members in offered["names"].items():
        module, name = address.split(":")
        thing = getattr(importlib.import_module(module), name)
        assert name in importlib.import_module(module).__all__, address
        for member, arguments in members.items():
            assert not member or hasattr(thing, member) or member in thing.__dataclass_fields__, (address, member)
            if arguments:
                accepts(getattr(thing, member) if member else thing, arguments)
    commands = typer.main.get_command(app).commands
    flags = {f"{name} {flag}" for name, command in commands.items() for each in command.params for flag in each.opts}
    assert set(offered["flags"]) <= flags


@pytest.mark.parametrize("changed", [lambda a: 0, lambda b, a=1: 0, lambda a, b: 0, lambda a, *, b=1: 0])
def test_the_check_of_arguments_can_fail(changed):
    accepts(lambda a, b=1, c=2: 0, [["a", True, False], ["b", True, True]])
    with pytest.raises((AssertionError, TypeError)):
        accepts(changed, [["a", True, False], ["b", True, True]])


def test_old_imports_work_in_a_new_process_in_every_spelling():
    program = """
from gaitbook.workflow.checks import check
import gaitbook.mimicking.comparison
from gaitbook.recordings import datasets
from gaitbook.recordings.simulate import *
import gaitbook as gb
assert datasets is gb.datasets and simulate_walk is gb.simulate_walk and len(fgn(9, 0.7)) == 9
assert gb.mimicking.comparison.__spec__.name == "gaitbook.learning.comparison"
assert gb.rhythm.__name__ == "gaitbook.rhythm"
assert gb.recordings.reading.read is gb.read and not hasattr(gb.recordings, "nothing")
"""
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)
    assert pickle.loads(b"cgaitbook.recordings.simulate\nChange\n.") is gb.Change


def test_retired_functions_still_work_and_say_so():
    from gaitbook.recordings.quality import mended
    from gaitbook.recordings.rests import without_rests
    from gaitbook.rhythm.bouts import shortened, walking_in_whole
    from gaitbook.strides.events import events_in_whole
    from gaitbook.strides.spatiotemporal import strides_in_whole

    day = gb.simulate_walk(920, fs=25, pauses=[(0, 400), (440, 920)]).select("left_foot.acc", "left_foot.gyr")
    true = gb.spatiotemporal(day)
    with pytest.warns(DeprecationWarning, match="retired") as said:
        short, kept = without_rests(day)
        assert shortened(day)[0].data.equals(short.data) and mended(short)[0].data.equals(short.data)
        found = gb.spatiotemporal(short)
        assert strides_in_whole(found, kept, day).strides.start.equals(true.strides.start)
        assert events_in_whole(found.events, kept, day).table["sample"].equals(true.events.table["sample"])
        assert walking_in_whole(found.events.walking, kept).table.equals(true.events.walking.table)
    assert len(said) == 6


def test_a_moved_module_leaves_no_file():
    assert not [old for old in MOVED if ":" not in old and (ROOT / "gaitbook" / f"{old.replace('.', '/')}.py").exists()]


@pytest.mark.slow
@pytest.mark.parametrize(("file", "name"), LESSONS, ids=[f"{file.stem} {name}" for file, name in LESSONS])
def test_a_lesson_as_it_was_handed_out(file, name, tmp_path, jupyter):
    """The teachers' copy has every cell of the students', and the solutions."""
    lesson = nbformat.reads(zipfile.ZipFile(file).read(name).decode(), 4)
    solutions = [cell for cell in lesson.cells if cell.source.startswith("# Solution")]
    for cell in solutions:
        cell.source = check_rightly(cell.source)
    nbformat.write(lesson, tmp_path / name)
    assert len(solutions) >= 3 and execute(tmp_path / name, jupyter)

"""The students' copies. tests/test_book.py runs the solutions, and sees each check accept them."""

import re

import nbformat
import pytest
from notebooks import NBS, execute

from gaitbook.classroom.checks import _ANSWERS
from gaitbook.classroom.handout import hand_out

LESSONS = sorted(path.name for path in NBS.glob("course/[0-9]*.ipynb"))
WRONG = """
import numpy
right = {answer}
assert check({key}, right{given}).right and "not answered" in check({key}, ...{given}).text
wrong = ["wrong", None, [], "z" if isinstance(right, str) else numpy.asarray(right, dtype=float) * 1.2 + 0.1]
assert not any(check({key}, each{given}).right for each in wrong)
"""


def check_rightly(solution):
    """A solution's cell, made to fail unless its answer is accepted and wrong ones are not."""
    key, answer, given = re.search(r'^check\(("[\d.]+"), (\w+)(.*)\)', solution, re.MULTILINE).groups()
    return solution + WRONG.format(key=key, answer=answer, given=given)


@pytest.mark.parametrize("name", LESSONS)
def test_it_runs_unanswered_and_its_checks_reject_wrong_answers(name, tmp_path, jupyter):
    hand_out(tmp_path)
    student, teacher = nbformat.read(tmp_path / name, 4), nbformat.read(NBS / "course" / name, 4)
    solutions = [cell.source for cell in teacher.cells if cell.source.startswith("# Solution")]
    assert not any("# Solution" in cell.source or cell.get("outputs") for cell in student.cells)
    for solution in solutions:  # after the whole unanswered lesson has run
        student.cells.append(nbformat.v4.new_code_cell(check_rightly(solution)))
    nbformat.write(student, tmp_path / name)
    assert nbformat.writes(execute(tmp_path / name, jupyter)).count("is not answered yet") == len(solutions)


def test_every_check_is_used_and_work_is_kept(tmp_path):
    written, _ = hand_out(tmp_path, solutions=True)
    assert set(re.findall(r'check\(\\"([\d.]+)', "".join(file.read_text() for file in written))) == set(_ANSWERS)
    (tmp_path / LESSONS[0]).write_text("my work")
    assert [len(files) for files in hand_out(tmp_path)] == [len(LESSONS) - 1, 1] and (
        tmp_path / LESSONS[0]
    ).read_text() == "my work"

"""Tables and drawings as text, and files that are replaced whole."""

import json
import os
import threading

import pytest

from dlcompile.cli.drawings import Hierarchy
from dlcompile.cli.output import open_output
from dlcompile.cli.tables import aligned, json_object, tsv
from dlcompile.model.answers import Answer, Table
from dlcompile.model.terms import literal

AWKWARD = [('urn:a"b\\c', literal('tab\t"é"\n')), ("urn:tab\tline\n😀", None)]


@pytest.mark.parametrize(
    ("rows", "width"), [(AWKWARD, 2), ([], 2), ([()], 0), ([(f"{n:06}",) for n in range(50_001)], 1)]
)
@pytest.mark.parametrize("one_line", [False, True])
def test_json_reads_back(rows, width, one_line):
    text = "".join(json_object({"rows": Table.of(rows, width), "more": None}, one_line))
    assert json.loads(text) == {"rows": [list(row) for row in rows], "more": None}
    assert not one_line or text.count("\n") == 1


def test_tsv_keeps_a_row_on_a_line():
    lines = "".join(tsv(["x", "y"], {"certain": Table.of(AWKWARD, 2), "possible": None})).split("\n")
    assert [line.split("\t") for line in lines] == [
        ["x", "y", "status"],
        [r'urn:a"b\\c', r'"tab\t\"é\"\n"', "certain"],
        [r"urn:tab\tline\n😀", "", "certain"],
        [""],
    ]


def test_text_is_aligned_and_cannot_steer_the_terminal():
    table = Table.of([("a", "long"), ("long", "\x1b[2J")], 2)
    assert "".join(aligned(table, str)) == "a     long\nlong  \\x1b[2J\n"


def hierarchy(certain, possible=()):
    return Hierarchy(Answer(("sub", "super"), Table.of(certain, 2), Table.of(possible, 2), True), [], str)


def test_a_tree_of_diamonds_stays_small():
    diamonds = [
        edge for n in range(500) for side in "LR" for edge in [(f"C{n}", side + str(n)), (side + str(n), f"C{n + 1}")]
    ]
    lines = list(hierarchy(diamonds).tree())
    assert len(lines) == len(diamonds) + 2 and max(map(len, lines)) < 120


def test_dot_escapes_labels_and_dashes_what_is_possible():
    text = "".join(hierarchy([('a"\\N', "b"), ("c", "b")], [("c", 'a"\\N')]).dot())
    assert r'n0 [label="a\"\\N"];' in text and "n2 -> n0 [style=dashed];" in text


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (file := tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), open_output(str(file)) as stream:
        stream.write("half")
        raise KeyboardInterrupt
    assert (file.read_text(), list(tmp_path.iterdir())) == ("old", [file])


def test_a_link_and_a_mode_are_kept(tmp_path):
    (file := tmp_path / "out").touch(0o600)
    (link := tmp_path / "link").symlink_to(file)
    with open_output(str(link)) as stream:
        stream.write("new")
    assert (link.is_symlink(), file.read_text(), file.stat().st_mode & 0o777) == (True, "new", 0o600)


def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    heard = []
    reader = threading.Thread(target=lambda: heard.append(pipe.read_text()), daemon=True)
    reader.start()
    with open_output(str(pipe)) as stream:
        stream.write("new")
    reader.join(30)
    assert (heard, pipe.is_fifo()) == (["new"], True)

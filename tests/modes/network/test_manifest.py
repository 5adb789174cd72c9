"""Faults in a manifest or in the options are exit 2, and name their key."""

from pathlib import Path

import pytest

from dlcompile.modes.network import read_manifest

GOOD = """target = "t"
[ontologies]
t = "a.dl"
s = ["a.dl", "b.dl"]
[[mappings]]
between = ["s", "t"]
file = "b.dl"
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.dl").write_text("A(x)")
    Path("b.dl").write_text("B(x)")
    Path("n.toml").write_text(GOOD)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('target = "t"', "", "target: this key is missing"),
        ('target = "t"', 'target = "tt"', "target: 'tt' is not under [ontologies]; did you mean t?"),
        ('target = "t"', 'target = ["t"]', "target: ['t'] is not under"),
        ('t = "a.dl"', 't = "gone.dl"', "ontologies.t: there is no file gone.dl"),
        ('t = "a.dl"', 't = "a\\u0000"', "ontologies.t: there is no file"),
        ('t = "a.dl"', 't = "."', "ontologies.t: . is a folder"),
        ('t = "a.dl"', "t = []", "ontologies.t: must be a file or a list of files"),
        ('t = "a.dl"', 't = { worker = "w" }', "ontologies.t.file: this key is missing"),
        ('t = "a.dl"', 't = { file = "a.dl", worker = [] }', "ontologies.t.worker: must be"),
        ('"s", "t"', '"physics", "t"', "mappings[1].between: 'physics' is not under"),
        ('"s", "t"', '"t", "t"', "mappings[1].between: must be a list of two different"),
        ('file = "b.dl"', 'file = "gone.dl"', "mappings[1].file: there is no file"),
        ('file = "b.dl"', 'file = "b.dl"\nthreshold = 80', "mappings[1].threshold: must be a number from 0 to 1"),
        ("[[mappings]]", "[[mapping]]", "mapping: unknown key; did you mean mappings?"),
        ("[[mappings]]", "[mappings]", "mappings: must be a list of tables"),
        ('t = "a.dl"', "t = a.dl", "n.toml:3:5: not a TOML manifest"),
    ],
)
def test_a_fault_names_its_key(network, old, new, message):
    Path("n.toml").write_text(GOOD.replace(old, new))
    status, out, err = network("n.toml", "-q", "A")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_manifest_may_be_saved_on_windows(encoding):
    Path("windows.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert read_manifest("windows.toml") == read_manifest("n.toml")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--segments --complete", "--segments cannot be used with --complete"),
        ("-q A --emit swi --workers 0", "--workers cannot be used with --emit"),
        ("-q A --inclusion strong", "needs --mode paraconsistent"),
        ("-q A --format dot", "needs --segments"),
        ("-q A --scheduler 8786", "not a scheduler's address"),
        ("-q A a.dl", "give one manifest"),
        ("-q A -o a.dl", "one of the input files"),
        ("-q Unheard --workers 0", "named 'Unheard'"),
    ],
)
def test_bad_usage_is_refused(network, words, message):
    status, _, err = network("n.toml", *words.split())
    assert status == 2
    assert message in err

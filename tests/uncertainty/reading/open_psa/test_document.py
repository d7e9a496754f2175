import codecs

import pytest

from relcore.uncertainty.reading.open_psa import document
from tests.uncertainty.cases import events, gate, model, refusal, rows, run

TREE = model(gate("Top", "or", "Démarreur", "B"), events(Démarreur=0.1, B=0.2))


@pytest.mark.parametrize(
    "content",
    [
        TREE.encode("utf-8-sig"),
        TREE.encode("utf-16"),
        TREE.replace("UTF-8", "UTF-16").encode("utf-16-le"),
        codecs.BOM_UTF16_BE + TREE.encode("utf-16-be"),
        TREE.replace("UTF-8", "UTF-16").encode(),
        TREE.encode("cp1252"),
        TREE.replace("UTF-8", "windows-1252").encode("cp1252"),
        TREE.replace("UTF-8", "cp850").encode("cp850"),
        TREE.replace("\n", "\r\n").encode(),
        b"\n\n" + TREE.encode(),
        TREE.replace("<opsa-mef>", '<!DOCTYPE opsa-mef><opsa-mef xmlns="urn:mef">').encode(),
    ],
    ids=range(11),
)
def test_files_read_as_people_and_windows_save_them(tmp_path, content):
    assert rows(run(tmp_path, tree=content), "blocks")["mean"].to_dict() == {
        "B": 0.2,
        "Démarreur": 0.1,
    }


@pytest.mark.parametrize(
    "doctype",
    [
        '<!DOCTYPE opsa-mef [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>',
        '<!DOCTYPE opsa-mef [<!ENTITY b SYSTEM "other.xml">]>',
        '<!DOCTYPE opsa-mef SYSTEM "other.xml">',
    ],
)
def test_no_entity_is_expanded_and_no_outside_file_is_read(tmp_path, doctype):
    (tmp_path / "other.xml").write_text("<!-- a file of the test's own -->")
    tree = TREE.replace("<opsa-mef>", f"{doctype}<opsa-mef><label>&b;</label>")
    assert "neither is ever read" in refusal(tmp_path, tree=tree)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TREE.replace("</or>", ""), "tree.xml, line 4"),
        (TREE[:-30], "not well-formed"),
        ("", "tree.xml"),
        ("block,rate\nA,1", "not well-formed"),
        (b"\x81\x8d\xff", "encoding"),
        ("<report/>", "outer element is <report>"),
        ("<opsa-mef/>", "No gate is defined"),
        (TREE.replace('<float value="0.2"/>', "0.2"), "holds the text '0.2'"),
        (model('<define-gate name="G">', "<not>" * 6000), "nested more than 5,000 deep"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_model_is_refused(tmp_path, content, words):
    assert words in refusal(tmp_path, tree=content)


@pytest.mark.parametrize(("limit", "words"), [("MOST_BYTES", "MB"), ("MOST_ELEMENTS", "elements")])
def test_the_limits_on_size(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(document, limit, 5)
    assert words in refusal(tmp_path, tree=TREE)


def test_nesting_beyond_the_recursion_limit_reads(tmp_path):
    formula = "<not>" * 2001 + '<event name="A"/>' + "</not>" * 2001
    value = "<abs>" * 2000 + '<float value="0.1"/>' + "</abs>" * 2000
    tree = model(f'<define-gate name="Top">{formula}</define-gate>', events(A=value))
    assert run(tmp_path, tree=tree).summary["point"] == pytest.approx(0.9)

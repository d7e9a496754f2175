import re
from functools import cache

from pypdf import PdfReader

from relcore.editions.edition import Edition
from tests import awkward


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


@cache
def page_texts(edition):
    return [squeezed(page.extract_text()) for page in PdfReader(edition / "report.pdf").pages]


def test_the_summary_follows_the_cover_and_every_page_is_numbered(example_edition):
    texts = page_texts(example_edition)
    assert "Reliabilityandcostreport" in texts[0]
    assert "Summary" in texts[1]
    assert any("Contents" in text for text in texts[2:7])
    for number, text in enumerate(texts[1:], 2):
        assert f"Page{number}of{len(texts)}" in text


def test_the_book_and_the_pdf_number_the_same_figures_and_tables(example_edition):
    pdf = "".join(page_texts(example_edition))
    book = "".join(path.read_text(encoding="utf-8") for path in example_edition.glob("*.html"))
    labels = re.findall(r"<figcaption><b>((?:Figure|Table|Equation) \w+\.\d+)</b>", book)
    assert len(labels) == len(set(labels)) > 40
    assert [label for label in labels if squeezed(label) not in pdf] == []
    assert re.search(r"Thefirst15of[\d,]{5}rows", pdf)


def test_awkward_names_stay_text_and_every_page_is_marked(awkward_edition):
    texts = page_texts(awkward_edition)
    assert all(squeezed(awkward.MARKING) in text for text in texts)
    assert squeezed(awkward.PROGRAM) in texts[0]
    whole = "".join(texts)
    assert [name for name in awkward.NAMES if squeezed(name) not in whole] == []
    assert awkward.SECRET not in whole


def test_an_awkward_programme_stays_inside_the_output_folder(awkward_edition):
    assert awkward_edition.parents[2].name == "reports"
    assert re.fullmatch(r"[a-z0-9-]+", awkward_edition.parts[-3])


def test_formulas_are_set_as_mathematics_and_not_left_as_latex(example_edition):
    whole = "".join(page_texts(example_edition))
    assert "∏" in whole
    assert re.findall(r"\\[a-z]{2,}", whole) == []


def test_the_brief_is_short_and_plain_and_has_every_decision(example_edition):
    pages = [page.extract_text() for page in PdfReader(example_edition / "brief.pdf").pages]
    assert len(pages) <= 4
    assert not re.search(r"(?i)\b(priors?|posterior|log loss|yaml|equation)\b|`", " ".join(pages))
    results = Edition(example_edition).results.values()
    decisions = [decision for result in results for decision in result.decisions]
    whole = squeezed("".join(pages))
    assert len(decisions) > 6
    assert [d for d in decisions if squeezed(d)[:40] not in whole] == []

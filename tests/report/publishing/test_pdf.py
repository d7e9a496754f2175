import re
from functools import cache

from pypdf import PdfReader

from tests import awkward


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


@cache
def page_texts(edition):
    return [squeezed(page.extract_text()) for page in PdfReader(edition / "report.pdf").pages]


def test_cover_one_page_of_summary_then_contents(example_edition):
    texts = page_texts(example_edition)
    assert "Reliabilityandcostreport" in texts[0]
    assert "Summary" in texts[1]
    assert "Contents" in texts[2]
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

import pandas as pd

from relcore.display.html import render
from relcore.report.publishing.cell_outputs import output_blocks
from relcore.report.publishing.markdown import markdown_blocks


def as_html(text, **options):
    return "".join(map(render, markdown_blocks(text, **options)))


def test_emphasis_links_and_nested_lists():
    assert as_html("A **b *c*** [d](audit.html)") == (
        '<p>A <strong>b </strong><strong><em>c</em></strong> <a href="audit.html">d</a></p>'
    )
    assert (
        as_html("- a\n  - b\n- c").replace("\n", "")
        == "<ul><li>a<ul><li>b</li></ul></li><li>c</li></ul>"
    )


def test_html_images_and_money_stay_text():
    assert as_html("<b>x</b> ![a](f.png) $40 to $5_^") == (
        "<p>&lt;b&gt;x&lt;/b&gt; ![a](f.png) $40 to $5_^</p>"
    )
    assert "<math" in as_html("$x$")
    assert as_html("$x$", maths=False) == "<p>$x$</p>"


def test_a_frame_with_a_nested_index_keeps_each_value_in_its_column():
    index = pd.MultiIndex.from_tuples([("a", "x"), ("a", "y")], names=["site", "lot"])
    frame = pd.DataFrame({"n": [1, 2]}, index=index)
    (table,) = output_blocks(
        {"output_type": "display_data", "data": {"text/html": frame.to_html()}}
    )
    assert table["headers"] == ["site", "lot", "n"]
    assert table["rows"] == [["a", "x", "1"], ["a", "y", "2"]]
    assert table["numeric"] == [False, False, True]

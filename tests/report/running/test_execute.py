import base64
import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from bs4 import BeautifulSoup
from nbformat import v4
from PIL import Image
from pypdf import PdfReader

from tests.commands import (
    RELCORE,
    build,
    editions,
    eventually,
    relcore,
    small_assessment,
    with_chapter,
)


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def waiting_chapter(pid_file):
    return (
        "# %%\nimport os, pathlib, time\n"
        f"pathlib.Path({str(pid_file)!r}).write_text(str(os.getpid()))\n"
        "# %%\ntime.sleep(600)\n"
    )


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import sys; sys.exit(0)", "exits before"),
        ("exit()", "exits before"),
        ("import os; os._exit(0)", "kernel died"),
    ],
)
def test_a_chapter_that_stops_early_fails_the_build(tmp_path, code, cause):
    parameter_file = with_chapter(tmp_path, f"# %%\nx = 1\n# %%\n{code}\n# %%\nprint(x)\n")
    done = relcore("build", parameter_file, "--out", tmp_path / "out", status=1)
    assert "Chapter 'extra' failed in cell 2" in done.stderr
    assert cause in done.stderr
    assert done.stdout == ""
    assert [path.name for path in (tmp_path / "out").iterdir()] == [".cache"]


def test_a_time_limit_leaves_no_kernel(tmp_path):
    parameter_file = with_chapter(tmp_path, waiting_chapter(tmp_path / "pid"), "  time_limit: 15\n")
    done = relcore("build", parameter_file, "--out", tmp_path / "out", status=1)
    assert "Chapter 'extra' failed in cell 2" in done.stderr
    assert "report.time_limit" in done.stderr
    assert gone(int((tmp_path / "pid").read_text()))


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize(("stop", "no_fork"), [("SIGINT", ""), ("SIGINT", "1"), ("SIGKILL", "")])
def test_stopping_a_build_leaves_no_process_and_no_edition(tmp_path, monkeypatch, stop, no_fork):
    monkeypatch.setenv("RELCORE_NO_FORK", no_fork)
    pid_file = tmp_path / "pid"
    command = [*RELCORE, "build", with_chapter(tmp_path, waiting_chapter(pid_file))]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        # A shell that runs the tests in the background has them ignore SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    kernel = int(eventually(lambda: pid_file.exists() and pid_file.read_text()))
    family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
    assert kernel in family
    process.send_signal(getattr(signal, stop))
    said = process.communicate()[1]
    assert process.returncode != 0
    assert b"Traceback" not in said
    eventually(lambda: all(map(gone, family)), seconds=30)
    assert not editions(tmp_path / "reports")


def test_an_unknown_parameter_is_refused(tmp_path):
    code = '# %% tags=["parameters"]\nlimit = 1\n'
    parameter_file = with_chapter(tmp_path, code, "      parameters: {limt: 2}\n")
    assert "'limt'" in relcore("check", parameter_file, status=2).stderr


OWN_CHAPTER = """# %% [markdown]
# # Depot notes
# The rate is $\\lambda$, and *that* is all.

# %% tags=["parameters"]
lot = ""
limit = 0
notes = ""

# %%
import sys, warnings
import matplotlib.pyplot as plt
import pandas as pd

warnings.warn("a library's grumble")
print(repr(lot), limit + 1, sys.prefix == %r)
plt.plot([1, 2])
plt.show()
pd.read_csv(notes).style
"""


def test_own_chapters_get_their_parameters_and_our_interpreter(tmp_path):
    settings = (
        "      parameters: {lot: 007, limit: 41}\n      files: {notes: notes.csv}\n"
        "    growth: {notebook: templates/growth.ipynb}\n"
    )
    code = OWN_CHAPTER.replace("%r", repr(sys.prefix))
    parameter_file = with_chapter(tmp_path, code, settings)
    (tmp_path / "notes.csv").write_text("depot,note\nNorth,<script>alert(1)</script>late\n")
    relcore("templates", tmp_path / "templates")
    template = tmp_path / "templates/growth.ipynb"
    notebook = json.loads(template.read_text(encoding="utf-8"))
    notebook["cells"][-1]["source"] = "show.text('Our own ending.')"
    template.write_text(json.dumps(notebook))
    impostor = tmp_path / "jupyter/kernels/python3"
    impostor.mkdir(parents=True)
    (impostor / "kernel.json").write_text('{"argv": ["false"], "language": "python"}')

    edition = build(parameter_file, tmp_path / "out", JUPYTER_PATH=str(tmp_path / "jupyter"))

    pdf = " ".join(page.extract_text() for page in PdfReader(edition / "report.pdf").pages)
    for words in ("Depot notes", "'007' 42 True", "North", "Our own ending."):
        assert words in pdf
    page = (edition / "extra.html").read_text(encoding="utf-8")
    assert "<math" in page
    assert "figures/extra-1.png" in page
    assert "<script>alert" not in page
    assert "UserWarning" not in (edition / "notebooks/extra.ipynb").read_text(encoding="utf-8")
    relcore("verify", edition, "--rerun")


def test_exporting_templates_overwrites_nothing(tmp_path):
    (tmp_path / "growth.ipynb").write_text("mine")
    relcore("templates", tmp_path, status=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_character_that_no_font_has_is_warned_of(tmp_path):
    parameter_file = small_assessment(tmp_path, program="Rig \U0010fffd")
    assert "U+10FFFD" in relcore("build", parameter_file, "--out", tmp_path / "out").stderr


def test_an_own_chapter_keeps_text_and_pictures_and_says_what_it_cannot_show(tmp_path):
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "PNG")
    pasted = {"a.png": {"image/png": base64.b64encode(picture.getvalue()).decode()}}
    cells = [
        v4.new_code_cell('issue = ""\nlot = ""', metadata={"tags": ["parameters"]}),
        v4.new_markdown_cell("![The rig](attachment:a.png)", attachments=pasted),
        v4.new_code_cell(
            "import pandas\nfrom relcore import display as show\nprint([issue, lot])\n"
            "show.table(pandas.DataFrame({'year': [2026], 'units': [2500]}), 'Units.')"
        ),
        v4.new_code_cell("display({'application/vnd.plotly.v1+json': {}}, raw=True)"),
    ]
    (tmp_path / "own.ipynb").write_text(v4.writes(v4.new_notebook(cells=cells)))
    chapter = "{notebook: own.ipynb, parameters: {issue: 2026.10, lot: 12E3}}"
    parameter_file = small_assessment(tmp_path, f"report: {{chapters: {{own: {chapter}}}}}")
    done = relcore("build", parameter_file, "--out", tmp_path / "out")
    assert "Chapter 'own', cell 4: the report cannot show" in done.stderr
    page = BeautifulSoup(Path(done.stdout.strip(), "own.html").read_text("utf-8"), "html.parser")
    assert "['2026.10', '12E3']" in page.text
    assert [cell.text for cell in page.select("tbody tr > *")] == ["2026", "2,500"]
    assert page.select_one("img[alt='The rig']")

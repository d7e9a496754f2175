# %% tags=["parameters"]
edition_folder = ".."

# %%
from relcore import display as show
from relcore.editions.edition import Edition
from relcore.report.chapters import audit

edition = Edition(edition_folder)
show.title("Audit")
show.text(
    "This edition holds a copy of every file that its figures depend on, and the analysis read"
    " those copies. This chapter lists them, with all that was assumed, left out or warned of,"
    " and says how to check the figures."
)

# %%
# The hashes and row counts are those that each method recorded as it read the copies.
inputs = audit.inputs_of(edition)
show.heading(audit.inputs_heading(inputs), anchor="inputs")
if any(file.rows_read for file in inputs):
    show.table(audit.inputs_table(inputs), full=True)
for chapter, tables in audit.by_chapter(inputs).items():
    show.heading(chapter, 3)
    for key, files in tables.items():
        show.heading(key, 4, anchor=audit.input_anchor(key))
        for file in files:
            show.text(*audit.account(file), " ", *audit.hashed(file.sha256), small=True)
            for reason in audit.reasons(file):
                show.text(reason, small=True)

show.heading("Other files", 3)
for parts in audit.other_files(edition, inputs):
    show.text(*parts, small=True)
if edition.previous:
    show.heading("The previous edition", 3, anchor="previous")
    show.text(*audit.previous_origin(edition))
    for parts in audit.previous_files(edition):
        show.text(*parts, small=True)

# %%
show.heading(audit.assumptions_heading(edition), anchor="assumptions")
show.text(
    "A stated assumption comes from the analyst's files. A default is what relcore takes when"
    " they are silent, so nobody may have chosen it."
)
if edition.assessment.report.assumptions:
    show.table(audit.logged_assumptions(edition), full=True)
for table in audit.method_assumptions(edition):
    show.table(table, full=True)
show.heading("Settings", 3, anchor="settings")
show.table(audit.settings_table(edition), full=True)

# %%
cautions = audit.cautions(edition)
show.heading(audit.cautions_heading(cautions), anchor="cautions")
if len(cautions.frame):
    show.table(cautions, full=True)

# %%
show.heading("Software", anchor="software")
show.table(audit.versions_table(edition), full=True)
show.text(*audit.other_versions(edition), small=True)

# %%
show.heading("How to check and reproduce this edition", anchor="reproduce")
show.text(
    "With EDITION as the path of this edition's folder, wherever it has been copied, this command"
    " checks every file against ",
    show.link("the manifest", "manifest.json"),
    ", recomputes every result from the inputs above, makes these pages, the PDFs and the workbook"
    " again, and prints the edition's digest. Its last line says what it did and did not check.",
)
show.code(audit.VERIFY)
show.text(
    "The digest is the SHA-256 of the manifest. If it equals one that was recorded elsewhere when"
    " the edition was issued, no file has changed since. It says nothing of who made the edition,"
    " or of whether the inputs are true."
)
show.text(
    "With the software above, on the same kind of machine, this command builds the whole report"
    " again, byte for byte, and so with the same digest:"
)
show.code(audit.REBUILD)
show.note(audit.own_chapters(edition))

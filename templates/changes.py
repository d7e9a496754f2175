# %% tags=["parameters"]
edition_folder = ".."

# %%
from relcore import display as show
from relcore.editions.comparison import figure as figures
from relcore.editions.comparison import findings, inputs
from relcore.editions.comparison.compare import compare
from relcore.editions.edition import Edition

# The previous edition's settings, tables and results are under inputs/previous.
# Without `stored`, each method works out its comparison afresh.
edition = Edition(edition_folder)
comparison = compare(edition.previous, edition, stored=edition.folder / "changes")
show.title("What changed")
show.note(findings.finding(comparison), kind="finding")
show.bullets(findings.further_findings(comparison))
for caution in comparison.cautions:
    show.note(caution.text, kind="caution")
show.text(findings.basis(comparison, issued=edition.previous.manifest is not None))

# %%
show.heading(findings.moves_heading(comparison), anchor="headlines")
show.table(findings.moves_table(comparison), full=True)

# %%
# Each method that can account for its own change does so.
for method, explanation in comparison.explanations.items():
    if move := comparison.explained(method):
        show.heading(findings.causes_heading(comparison, method, move), anchor=f"causes-{method}")
        show.figure(
            figures.bridge(comparison, method, move),
            figures.caption(comparison, move),
            alt=figures.description(comparison, method, move),
        )
        show.table(findings.causes_table(comparison, method, move), total=True)
    elif explanation.tables:
        show.heading(findings.method_heading(method), anchor=f"causes-{method}")
    for table in explanation.tables.values():
        show.table(table)

# %%
show.heading(inputs.settings_heading(comparison), anchor="settings")
if comparison.settings:
    show.table(inputs.settings_table(comparison), full=True)
show.text(inputs.software_sentence(comparison))

# %%
# Rows are compared as the analysis read them, so a new order or layout is no change.
show.heading(inputs.data_heading(comparison), anchor="data")
for table in (inputs.data_table(comparison), inputs.rows_table(comparison)):
    if len(table.frame):
        show.table(table)
show.bullets(inputs.data_notes(comparison))
show.text(
    *findings.downloads(edition.changes),
    show.link("The audit chapter", "audit.html#previous"),
    " links to the previous edition's settings and tables.",
    small=True,
)

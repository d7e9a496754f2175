# %% tags=["parameters"]
edition_folder = ".."

# %%
# Everything on this page is read from results/ and changes/, as the chapters stored it.
from relcore.editions.edition import Edition
from relcore.report.chapters import summary

edition = Edition(edition_folder)
summary.show_opening(edition)
summary.show_decisions(edition)
summary.show_correction(edition)
summary.show_cautions(edition)
summary.show_requirements(edition)
summary.show_changes(edition)
summary.show_costs(edition)
summary.show_headlines(edition)
summary.show_sources(edition)

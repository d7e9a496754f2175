# %% tags=["parameters"]
edition_folder = ".."

# %%
# Each scenario was computed by the same assess() as the base case, and stored under scenarios/.
from relcore.editions.edition import Edition
from relcore.report.chapters import scenarios

edition = Edition(edition_folder)
scenarios.show_opening(edition)

# %%
scenarios.show_comparison(edition)
scenarios.show_figure(edition)

# %%
scenarios.show_details(edition)

"""From rows of text cells to typed columns."""

"""The result tables, headlines, assumptions and cautions of monitoring."""

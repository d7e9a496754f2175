"""Result tables, headlines, assumptions and cautions of the uncertainty method."""

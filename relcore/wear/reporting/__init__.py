"""Result tables, headlines, assumptions and cautions."""

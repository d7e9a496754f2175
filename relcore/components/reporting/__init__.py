"""Result tables, headlines, assumptions and cautions of the components method."""

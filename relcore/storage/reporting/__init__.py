"""Result tables, headlines, assumptions and cautions of the storage method."""

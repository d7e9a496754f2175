"""Mathematics that more than one method uses."""

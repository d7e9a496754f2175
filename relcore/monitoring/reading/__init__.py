"""The tables that monitoring reads, and the fleet as `components` hands it over."""

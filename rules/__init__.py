"""The Common Distribution Charging Methodology. `methodology.CDCM` gathers it all up."""

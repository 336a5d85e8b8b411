"""The labelled axes that the CDCM's tables run over."""

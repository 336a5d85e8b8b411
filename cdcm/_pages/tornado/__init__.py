"""What drives one price, as a tornado chart."""

"""The movement note: why prices moved, on one sheet that a DNO could send to a supplier."""

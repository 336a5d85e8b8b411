"""Says formulas in words. A released edition's words never change, so each way is kept."""

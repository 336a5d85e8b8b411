"""Tables, formulas and their values: everything that needs no file and no cell address."""

"""Pages that go table by table: the whole method of a rule set, and the route to one cell."""

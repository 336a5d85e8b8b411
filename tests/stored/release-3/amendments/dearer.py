from cdcm.amend import Amendment

amendment = Amendment("Assets cost a tenth more.")


@amendment.replace()
def asset_cost(previous):
    """A margin for contingencies."""
    return 1.1 * previous

"""How amounts and prices are written in every report."""


def pounds(amount: float) -> str:
    """Writes an amount as £535.4m, £12,346 or £74.21."""
    size, sign = abs(amount), "−" if round(amount, 2) < 0 else ""
    if size >= 1e6:
        return f"{sign}£{size / 1e6:,.1f}m"
    return f"{sign}£{size:,.0f}" if size >= 1000 else f"{sign}£{size:.2f}"

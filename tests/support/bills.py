"""What customers pay, worked out without the product."""

# The start of each price's heading and of its volume's, and what 1p on one unit earns in 365 days.
MEASURES = {
    **{f"Unit rate {n}": (f"Rate {n}", 10) for n in (1, 2, 3)},
    "Fixed": ("MPANs", 3.65),
    "Capacity": ("Import", 3.65),
    "Exceeded": ("Exceeded", 3.65),
    "Reactive": ("Reactive", 10),
}


def paid(prices, volumes):
    total = 0
    for heading, price in prices.items():
        start, weight = next(x for words, x in MEASURES.items() if heading.startswith(words))
        total += price * weight * sum(x for c, x in volumes.items() if c.startswith(start))
    return total

"""Tells whether two files are of one company, though they may spell its name differently."""

import re


def is_same_company(first: str, second: str) -> bool:
    """Whether each word of one company's name is in the other's, or is initials of words there."""

    def words(name: str) -> list[str]:
        found = re.findall(r"[^\W_]+", name[:300].casefold())
        return [word for word in found if word not in ("limited", "ltd", "plc")]

    def is_within(short: list[str], whole: list[str]) -> bool:
        initials = "".join(word[0] for word in whole)
        return bool(short) and all(w in whole or (len(w) > 2 and w in initials) for w in short)

    return is_within(words(first), words(second)) or is_within(words(second), words(first))

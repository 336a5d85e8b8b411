"""What readers call each amendment."""

_TITLES = {
    "model2020": "2020 model rebuild",
    "pass-through": "pass-through rule",
    "black-peaking": "black peaking rule",
    "late-adders": "late adders",
}


def known_as(name: str) -> str:
    """Writes the name of an amendment or a rule set as the industry does: dcp227 is DCP 227."""
    if name.startswith("dcp") and name[3:].isdecimal():
        return f"DCP {name[3:]}"
    return _TITLES.get(name, name)

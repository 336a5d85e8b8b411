"""What `verify` reports."""

from dataclasses import dataclass

from builder.labels import counted

STALE = "stored value does not follow from the inputs"
_MOST_OF_A_KIND = 200


@dataclass(frozen=True)
class Finding:
    """One way in which a workbook is not the model. `address` is a cell, or rows, or a sheet."""

    kind: str
    address: str
    table: int | None = None
    row: str | None = None
    column: str | None = None
    expected: str | None = None
    found: str | None = None

    def __str__(self) -> str:
        labels = [f"table {self.table}" if self.table else None, self.row, self.column]
        place = " | ".join(filter(None, labels))
        lines = [f"{self.address}: {self.kind}" + (f" ({place})" if place else "")]
        lines += [f"    expected: {self.expected}"] if self.expected is not None else []
        lines += [f"    found:    {self.found}"] if self.found is not None else []
        return "\n".join(lines)


@dataclass(frozen=True)
class Verification:
    """`sound` is true only if the tag is known and nothing was found."""

    file: str
    rules: str
    tag: str
    tag_is_known: bool
    sound: bool
    findings: list[Finding]
    checked: list[str]
    not_checked: list[str]
    remarks: list[str]
    edition: int

    def __str__(self) -> str:
        verdict = "sound" if self.sound else f"NOT SOUND: {counted(len(self.findings), 'fault')}"
        if not self.tag_is_known:
            verdict = "NOT VERIFIED: no rules at hand have its revision tag and edition"
        lines = [
            f"{self.file}: {verdict}.",
            f"Rule set {self.rules}, revision {self.tag}, edition {self.edition}.",
            "",
        ]
        for kind in dict.fromkeys(finding.kind for finding in self.findings):
            alike = [finding for finding in self.findings if finding.kind == kind]
            most = 20 if kind == STALE else _MOST_OF_A_KIND
            lines += map(str, alike[:most])
            if len(alike) > most:
                lines.append(f"... and {len(alike) - most:,} more: --format json lists them all.")
            lines.append("")
        for start, items in (("Checked", self.checked), ("Not checked", self.not_checked)):
            lines += [f"{start}: {item}." for item in items]
        return "\n".join([*lines, *(f"Note: {remark}" for remark in self.remarks)])

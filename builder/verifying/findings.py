"""What `verify` reports."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from builder.errors import quoted
from builder.labels import counted, listed, plural
from builder.language.definition import PASSED

STALE = "stored value does not follow from the inputs"
_MOST_OF_A_KIND = 200
_NONE_CAN = "No fault can move a price:"
_NO_APPROVAL = "no approval counts unless the workbook is sound"


@dataclass(frozen=True)
class Finding:
    """One fault that `verify` found in a workbook. `address` names a cell, rows or a sheet."""

    kind: str
    address: str
    table: int | None = None
    row: str | None = None
    column: str | None = None
    expected: str | None = None
    found: str | None = None
    # Whether it could change a price, or what a reader takes a price or an input to be.
    can_move_price: bool = True

    def __str__(self) -> str:
        labels = [f"table {self.table}" if self.table else None, self.row, self.column]
        place = " | ".join(filter(None, labels))
        lines = [f"{self.address}: {self.kind}" + (f" ({place})" if place else "")]
        lines += [f"    expected: {self.expected}"] if self.expected is not None else []
        lines += [f"    found:    {self.found}"] if self.found is not None else []
        return "\n".join(lines)


@dataclass(frozen=True)
class Verification:
    """The result of `verify`. `sound` is true only if the tag is known and nothing was found."""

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
    release: str = ""
    # The inputs that were typed as formulas, by address.
    typed_formulas: dict[str, str] = field(default_factory=dict)
    # The result of the workbook's master check, as it was saved.
    master_check: str = ""
    # The parts of the model that could not be checked. The verdict names them.
    gaps: list[str] = field(default_factory=list)
    company: str = ""
    year: str = ""
    # The checksum of the workbook's prices, and the person who approved exactly those prices.
    checksum: str = ""
    approved_by: str = ""
    sha256: str = ""
    # In a returned request for data, the tables that have changed but were not asked for.
    changed_tables: list[int] = field(default_factory=list)
    # Tables that users quote, which are as their release wrote them but were later corrected.
    corrected_tables: list[int] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        """The file's name and its result, on one line."""
        verdict = "sound" if self.sound else f"NOT SOUND: {counted(len(self.findings), 'fault')}"
        if self.sound and self.gaps:
            verdict = f"sound as far as checked. NOT CHECKED: {'; '.join(self.gaps)}"
        if numbers := list(map(str, self.corrected_tables)):
            tables = f"{plural('table', len(numbers))} {listed(numbers)}"
            verdict += f". But DO NOT PUBLISH {tables}, which a later release corrected"
        if not self.tag_is_known:
            verdict = "NOT VERIFIED: no rules at hand have its revision tag"
        return f"{self.file}: {verdict}."

    @property
    def in_brief(self) -> str:
        """The verdict, the rules and any cautions on one line, for a list of many workbooks."""
        sentences = [self.verdict, f"{self.rules}, {self.tag}."]
        if self.master_check and not self.master_check.startswith(PASSED):
            sentences.append(f"Its master check reads {quoted(self.master_check)}.")
        if changed := list(map(str, self.changed_tables)):
            sentences.append(
                f"Changed since the request: {plural('table', len(changed))} {listed(changed)}."
            )
        if typed := [f"{at} {formula}" for at, formula in self.typed_formulas.items()]:
            sentences.append(
                f"{counted(len(typed), 'input')} typed as a formula: {listed(typed, 5)}."
            )
        return " ".join(sentences)

    def __str__(self) -> str:
        approver = quoted(self.approved_by) if self.approved_by else "nobody"
        approval = f"{approver} has approved them" if self.sound else _NO_APPROVAL
        lines = [
            self.verdict,
            f"Rule set {self.rules}, revision {self.tag}, release {self.release or 'unknown'}.",
            f"For {quoted(self.company)}, {quoted(self.year)}. The checksum of its prices is "
            f"{self.checksum or 'not shown'}, and {approval}.",
            f"SHA-256 of the file: {self.sha256}",
            "",
        ]
        grave = [finding for finding in self.findings if finding.can_move_price]
        lesser = [finding for finding in self.findings if not finding.can_move_price]
        if grave:
            lines += [f"{counted(len(grave), 'fault')} can move a price:", "", *_by_kind(grave)]
        if lesser:
            heading = f"{counted(len(lesser), 'other')} cannot:" if grave else _NONE_CAN
            lines += [heading, "", *_by_kind(lesser)]
        for start, items in (("Checked", self.checked), ("Not checked", self.not_checked)):
            lines += [f"{start}: {item}." for item in items]
        lines += [f"Note: {remark}" for remark in self.remarks]
        lines += [
            f"Note: the input {at} is a formula: {x}" for at, x in self.typed_formulas.items()
        ]
        return "\n".join(lines)


def _by_kind(findings: list[Finding]) -> Iterator[str]:
    """Yields the findings as text, grouped by kind, and cuts any long group short."""
    for kind in dict.fromkeys(finding.kind for finding in findings):
        alike = [finding for finding in findings if finding.kind == kind]
        most = 20 if kind == STALE else _MOST_OF_A_KIND
        yield from map(str, alike[:most])
        if len(alike) > most:
            yield f"... and {len(alike) - most:,} more: --format json lists them all."
        yield ""

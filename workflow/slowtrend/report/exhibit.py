"""A table or a figure, described once for both LaTeX and HTML. Any text may be `TeX`."""

from collections.abc import Sequence
from dataclasses import dataclass, field

STAMP = "SIMULATED DATA"


@dataclass(frozen=True)
class Caption:
    """`key` names the exhibit's files and its LaTeX label; `number` is printed, as in "A.1"."""

    key: str
    number: str
    title: str
    note: str = ""


@dataclass(frozen=True)
class Heading:
    """A row that names the panel below it."""

    text: str


@dataclass(frozen=True)
class Below:
    """A row of intervals or errors that belongs to the row above, and is set smaller."""

    cells: Sequence[str]


Row = Sequence[str] | Heading | Below


@dataclass
class Table:
    """Rows of text under column headings.

    Attributes:
        groups: headings over the columns, as (text, columns spanned); an empty text is a gap.
        align: a letter a column: l, c, r, or p for text that wraps. By default l, then c.
        notes: sentences after the caption's note.
        warnings: sentences set in bold, such as a failure to converge.
        long: whether it may run over pages.
        text_share: the share of the line that the `p` columns take between them.
    """

    caption: Caption
    columns: Sequence[str]
    rows: Sequence[Row]
    groups: Sequence[tuple[str, int]] = ()
    align: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    long: bool = False
    text_share: float = 0.72

    def __post_init__(self) -> None:
        if not self.align:
            self.align = "l" + "c" * (len(self.columns) - 1)
        widths = {len(self.align)}
        if self.groups:
            widths.add(sum(span for _, span in self.groups))
        for row in self.rows:
            if isinstance(row, Below):
                widths.add(len(row.cells))
            elif not isinstance(row, Heading):
                widths.add(len(row))
        if widths != {len(self.columns)}:
            raise ValueError(f"{self.caption.key}: its rows and headings differ in width")

    @property
    def spans(self) -> list[tuple[int, int]]:
        """The first and last column, from 1, of each group that has a heading."""
        spans, first = [], 1
        for text, span in self.groups:
            if text:
                spans.append((first, first + span - 1))
            first += span
        return spans

    @property
    def latex_columns(self) -> str:
        """The column specification of LaTeX's `tabular`."""
        share = self.text_share / max(self.align.count("p"), 1)
        return self.align.replace(
            "p", f">{{\\raggedright\\arraybackslash}}p{{{share:.2f}\\linewidth}}"
        )

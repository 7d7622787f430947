"""A table of paper | ours | peer figures, with the targets that ours must meet."""

import operator
from dataclasses import dataclass, field
from numbers import Integral, Real

_RELATIONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}


@dataclass(frozen=True)
class Target:
    relation: str
    bound: float

    def met_by(self, value):
        return bool(_RELATIONS[self.relation](value, self.bound))


def at_least(bound):
    return Target(">=", bound)


def above(bound):
    return Target(">", bound)


def at_most(bound):
    return Target("<=", bound)


def below(bound):
    return Target("<", bound)


def format_figure(value, digits):
    """A number, a text, a tuple of them (shown as a / b / c) or None (an empty cell)."""
    if value is None:
        return ""
    if isinstance(value, tuple | list):
        return " / ".join(format_figure(part, digits) or "-" for part in value)
    if isinstance(value, Integral):
        return f"{value:,}"
    return f"{value:,.{digits}f}" if isinstance(value, Real) else str(value)


@dataclass
class Row:
    labels: tuple
    ours: object
    paper: object
    peer: object
    target: Target | None
    known_miss: bool
    digits: int

    @property
    def missed(self):
        return self.target is not None and not self.target.met_by(self.ours)

    def cells(self):
        """Labels, paper, ours, peer and target, with enough digits that rounding cannot hide a miss."""
        digits, target = self.digits, ""
        if self.target is not None:
            relation, bound = self.target.relation, self.target.bound
            while digits < 6 and self.ours != bound and round(self.ours, digits) == round(bound, digits):
                digits += 1
            target = f"{relation} {format_figure(bound, digits)}: {'**missed**' if self.missed else 'met'}"
        paper, peer = (format_figure(value, self.digits) for value in (self.paper, self.peer))
        return [*map(str, self.labels), paper, format_figure(self.ours, digits), peer, target]

    def verdict(self):
        *labels, _, ours, _, target = self.cells()
        return f"{' '.join(labels)} is {ours}, target {target.partition(':')[0]}"


@dataclass
class Table:
    """What `report(...)` returns; the fixture's docstring explains the fields."""

    title: str
    data: str
    method: str
    stand_in: str | None = None
    peer: str | None = None
    labels: tuple = ("measure",)
    digits: int = 1
    rows: list = field(default_factory=list, init=False)
    notes: list = field(default_factory=list, init=False)
    plots: dict = field(default_factory=dict, init=False)

    def row(self, label, ours, *, paper=None, peer=None, target=None, known_miss=False, digits=None):
        """Add a row. A bare number as `target` means at_least; `known_miss` makes its failure an xfail."""
        labels = label if isinstance(label, tuple) else (label,)
        if len(labels) != len(self.labels):
            raise ValueError(f"The row {label!r} needs one label for each of {self.labels}.")
        if isinstance(target, Real):
            target = at_least(target)
        if target is not None and not isinstance(ours, Real):
            raise TypeError(f"The row {label!r} has a target, so ours must be one number, not {ours!r}.")
        digits = self.digits if digits is None else digits
        self.rows.append(Row(labels, ours, paper, peer, target, bool(known_miss), digits))

    def note(self, text):
        """Add a paragraph below the table."""
        self.notes.append(text)

    def plot(self, figure, name, caption):
        """Show a matplotlib figure below the table, as docs/images/<name>.png."""
        self.plots[f"{name}.png"] = figure, caption

    def markdown(self):
        data = f"Data: {self.data}"
        if self.stand_in:
            data = f"**Stand-in data**: {self.data}, in place of {self.stand_in}"
        blocks = [f"### {self.title}", f"{data.rstrip('.')}. {self.method}"]
        if self.rows:
            blocks.append(self._grid())
        blocks += self.notes
        blocks += [f"![{caption}](images/{file})" for file, (_, caption) in self.plots.items()]
        return "\n\n".join(blocks)

    def _grid(self):
        header = [*self.labels, "paper", "ours", f"peer: {self.peer}" if self.peer else "peer", "target"]
        lines = [header, *(row.cells() for row in self.rows)]
        if not any(row.target for row in self.rows):
            lines = [line[:-1] for line in lines]
        lines = [[" ".join(cell.split()).replace("|", r"\|") for cell in line] for line in lines]
        widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * width for width in widths])
        return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)

"""A table as LaTeX, Markdown or HTML, in which users' names stay text."""

import re
from collections.abc import Sequence
from html import escape

Rows = Sequence[Sequence[str]]  # the first is the header
LATEX_WORDS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
               ">": r"\textgreater{}", "|": r"\textbar{}", "×": r"$\times$", "–": "--", "[": "{[}", "]": "{]}",
               "*": "{*}", **{sign: "\\" + sign for sign in "&%$#_{}"}}


def latex(rows: Rows, text_columns: int) -> str:
    lines = [" & ".join("".join(LATEX_WORDS.get(sign, sign) for sign in cell) for cell in row) + r" \\" for row in rows]
    columns = "l" * text_columns + "r" * (len(rows[0]) - text_columns)
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", r"\hline", lines[0], r"\hline", *lines[1:], r"\hline",
                      r"\end{tabular}", ""])


def markdown(rows: Rows, text_columns: int) -> str:
    cells = [[re.sub(r"[\\`*_|<>\[\]~&$!#@]", r"\\\g<0>", cell) for cell in row] for row in rows]
    cells.insert(1, ["---"] * text_columns + ["--:"] * (len(rows[0]) - text_columns))
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def text_html(text: str) -> str:
    """A notebook takes what stands between dollar signs for mathematics, unless each is in an element of its own."""
    return escape(text).replace("$", "<span>$</span>")


def html(rows: Rows) -> str:
    return "<table>" + "".join(
        "<tr>" + "".join(f"<{tag}>{text_html(cell)}</{tag}>" for cell in row) + "</tr>"
        for row, tag in zip(rows, ["th", *["td"] * len(rows)])) + "</table>"

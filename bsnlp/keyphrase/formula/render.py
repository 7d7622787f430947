"""Writes a formula as text that parses back to the same tree, or as LaTeX."""

from bsnlp.keyphrase.formula.tree import Tree

_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2}


def to_text(tree: Tree, tightness: int = 0) -> str:
    """`tightness` is the precedence that the place in the surrounding formula demands."""
    if isinstance(tree, str):
        return tree
    if not isinstance(tree, tuple):
        return repr(tree).removesuffix(".0")
    if len(tree) == 2:
        return f"{tree[0]}({to_text(tree[1])})"
    operator, left, right = tree
    precedence = _PRECEDENCE[operator]
    text = f"{to_text(left, precedence)} {operator} {to_text(right, precedence + 1)}"
    return f"({text})" if precedence < tightness else text


def to_latex(tree: Tree, tightness: int = 0) -> str:
    if isinstance(tree, str):
        return r"\mathrm{" + tree.replace("_", r"\_") + "}"
    if not isinstance(tree, tuple):
        digits, _, exponent = to_text(tree).partition("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
    if tree[0] == "log":
        return rf"\log\left({to_latex(tree[1])}\right)"
    if tree[0] == "sqrt":
        return rf"\sqrt{{{to_latex(tree[1])}}}"
    operator, left, right = tree
    if operator == "/":
        return rf"\frac{{{to_latex(left)}}}{{{to_latex(right)}}}"
    precedence = _PRECEDENCE[operator]
    sign = r"\cdot" if operator == "*" else operator
    text = f"{to_latex(left, precedence)} {sign} {to_latex(right, precedence + (operator == '-'))}"
    return rf"\left({text}\right)" if precedence < tightness else text

"""Understands enough MATLAB to do arithmetic, and to tell if a statement may change a table."""

import ast
import math
import operator
import re
from typing import Any

from scenario_dispatch.readers.matpower.tables import USED_FIELDS

STRING = r"""(?<![\w)\]}'])'(?:[^'\n]|'')*'|"[^"\n]*\""""
OPENS_BLOCK = re.compile(r"(if|for|parfor|while|switch|try|unwind_protect)\b")
ENDS_BLOCK = re.compile(r"end(if|for|while|switch|_try_catch|_unwind_protect|function)?")
_HARMLESS_COMMAND = re.compile(
    r"(else|otherwise|break|continue|return|define_constants|clc|tic|toc)|"
    r"(catch|case|elseif|format|warning|disp|more|close|global)\b[^=]*"
)
# These can change variables without an assignment.
_SIDE_EFFECT = re.compile(r"\b(eval(c|in)?|feval|assignin|load|run|source|clear\w*)\b")
_ASSIGNMENT = re.compile(r"(?<![=~!<>])=(?!=)")
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def may_change_tables(code: str, struct: str) -> bool:
    """Whether one statement may change a used field of the variable named `struct`."""
    code = re.sub(STRING, "''", code)
    if code.count("(") != code.count(")"):
        return True
    assignment = _ASSIGNMENT.search(code)
    expression = code[assignment.end() :] if assignment else code
    is_field_named_load = re.search(r"\.load\b", code)
    if _SIDE_EFFECT.search(expression) and not is_field_named_load:
        return True
    if assignment:
        target = code[: assignment.start()]
        fields = re.findall(rf"(?<![\w.]){struct}\b(?:\.(\w+))?", target)
        # An empty name means that the whole struct is assigned.
        return any(not field or field in USED_FIELDS for field in fields)
    # A function cannot change its argument, but a bare name may be a script.
    is_call = re.fullmatch(rf"[\w.]+\s*\(.*\)|{struct}\b.*", code, re.DOTALL)
    return not (is_call or OPENS_BLOCK.match(code) or _HARMLESS_COMMAND.fullmatch(code))


def cells_of(row: str) -> list[str]:
    """Split a row of a matrix. In MATLAB `1 - 2` and `1 * 2` are one cell each, but `1 -2` two."""
    if re.search(r"[*/^(]|[-+]\s", row):
        row = re.sub(r"\s*([*/^]|[-+](?=\s))\s*", r"\1", row)
        row = re.sub(r"\(.*?\)", lambda found: "".join(found[0].split()), row)
    return row.replace(",", " ").split()


def value_of(cell: str) -> float | None:
    """The value of a number, or of arithmetic on numbers. None for anything else."""
    try:
        return float(cell)
    except ValueError:
        pass
    if cell.count("^") > 1:  # MATLAB evaluates a chain of powers from the left, unlike Python
        return None
    try:
        return _evaluate(ast.parse(cell.replace("^", "**"), mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError, KeyError, RecursionError):
        return None


def _evaluate(node: ast.expr) -> float:
    match node:
        case ast.Constant(int() | float() as value):
            return float(value)
        case ast.Name("pi"):
            return math.pi
        case ast.Call(ast.Name("sqrt"), [argument]):
            return math.sqrt(_evaluate(argument))
        case ast.UnaryOp(op, operand):
            return float(_OPERATORS[type(op)](_evaluate(operand)))
        case ast.BinOp(left, op, right):
            return float(_OPERATORS[type(op)](_evaluate(left), _evaluate(right)))
    raise ValueError

"""Just enough of MATLAB to tell which statements could change a table, and to do arithmetic."""

import ast
import math
import operator
import re
from typing import Any

from scenario_dispatch.readers.matpower.tables import READ

STRING = r"""(?<![\w)\]}'])'(?:[^'\n]|'')*'|"[^"\n]*\""""
OPENS_BLOCK = re.compile(r"(if|for|parfor|while|switch|try|unwind_protect)\b")
ENDS_BLOCK = re.compile(r"end(if|for|while|switch|_try_catch|_unwind_protect|function)?")
_COMMAND = re.compile(
    r"(else|otherwise|break|continue|return|define_constants|clc|tic|toc)|"
    r"(catch|case|elseif|format|warning|disp|more|close|global)\b[^=]*"
)
# These reach the caller's variables without an assignment.
_REACHING = re.compile(r"\b(eval(c|in)?|feval|assignin|load|run|source|clear\w*)\b")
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
    code = re.sub(STRING, "''", code)
    if code.count("(") != code.count(")"):
        return True
    target, *value = _ASSIGNMENT.split(code, 1)
    if _REACHING.search(value[0] if value else code) and not re.search(r"\.load\b", code):
        return True
    if value:
        fields = re.findall(rf"(?<![\w.]){struct}\b(?:\.(\w+))?", target)
        return any(not field or field in READ for field in fields)
    # A function cannot change its argument, but a bare name may be a script.
    is_call = re.fullmatch(rf"[\w.]+\s*\(.*\)|{struct}\b.*", code, re.DOTALL)
    return not (is_call or OPENS_BLOCK.match(code) or _COMMAND.fullmatch(code))


def cells_of(row: str) -> list[str]:
    """In MATLAB `1 - 2` and `1 * 2` are one cell each, and `1 -2` is two."""
    if re.search(r"[*/^(]|[-+]\s", row):
        row = re.sub(r"\s*([*/^]|[-+](?=\s))\s*", r"\1", row)
        row = re.sub(r"\(.*?\)", lambda found: "".join(found[0].split()), row)
    return row.replace(",", " ").split()


def value_of(cell: str) -> float | None:
    """Of a number, or of arithmetic on numbers. None for anything else."""
    try:
        return float(cell)
    except ValueError:
        pass
    try:
        # MATLAB takes a chain of powers from the left, and Python from the right.
        tree = ast.parse(cell.replace("^", "**"), mode="eval") if cell.count("^") < 2 else None
        return _evaluated(tree.body) if tree else None
    except (SyntaxError, ValueError, ArithmeticError, KeyError, RecursionError):
        return None


def _evaluated(node: ast.expr) -> float:
    match node:
        case ast.Constant(int() | float() as value):
            return float(value)
        case ast.Name("pi"):
            return math.pi
        case ast.Call(ast.Name("sqrt"), [argument]):
            return math.sqrt(_evaluated(argument))
        case ast.UnaryOp(op, operand):
            return float(_OPERATORS[type(op)](_evaluated(operand)))
        case ast.BinOp(left, op, right):
            return float(_OPERATORS[type(op)](_evaluated(left), _evaluated(right)))
    raise ValueError

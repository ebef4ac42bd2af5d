"""Arithmetic in x, read as a syntax tree and never executed."""

import ast
from typing import Any

import numpy as np

_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "exp")},
    **{name: getattr(np, name) for name in ("sqrt", "abs", "log", "log2", "log10")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "ln": np.log},
}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}


def evaluate(formula: str, x: np.ndarray) -> np.ndarray:
    """The formula's value at each x. Raises ValueError unless it is arithmetic and finite."""
    names = {"x": x, "pi": np.pi, "e": np.e}

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=name) if name in names:
                return names[name]
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(operand))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.Call(func=ast.Name(id=name), args=[inner], keywords=[]) if name in _FUNCTIONS:
                return _FUNCTIONS[name](value(inner))
        raise ValueError(
            f"formula: {ast.unparse(node)!r} is not arithmetic; "
            f"use x, pi, e, numbers, + - * / ^ and {', '.join(_FUNCTIONS)}"
        )

    try:
        with np.errstate(all="ignore"):
            tree = ast.parse(formula.strip().replace("^", "**"), mode="eval")
            y = np.broadcast_to(value(tree.body), x.shape)
    except (SyntaxError, OverflowError, RecursionError, MemoryError):
        raise ValueError('formula cannot be read; write arithmetic in x, as "log10(x)"') from None
    if not np.isfinite(y).all():
        raise ValueError(f"formula has no value at x = {x[~np.isfinite(y)][0]:g}; narrow x")
    return y

"""A call as the user wrote it, such as `stdtr(df,-x)` or `t(df).cdf(x)`, read into a syntax tree.

Nothing is evaluated here: `binding` does that, in the worker.
"""

import ast
import dis
import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import reduce
from types import CodeType
from typing import TYPE_CHECKING

from truetail.errors import UsageError, unknown
from truetail.numerals import parse_number

if TYPE_CHECKING:  # the worker imports this module, and starts faster without NumPy
    from truetail.model.function import Function

OF_LIBRARY = "library:"
"""Put before a name that only the library may supply, whatever an argument or a builtin is called."""
LONGEST = 2000
_PLAIN = re.compile(r"(?P<name>[^\W\d][\w.$]*)\s*(?:\((?P<words>.*)\))?", re.DOTALL)
_WORD = re.compile(r"(?:(?P<keyword>\w+)\s*=\s*)?(?:int\s*\((?P<cast>.*)\)|(?P<value>.*))", re.DOTALL)


@dataclass(frozen=True)
class Call:
    text: str
    tree: ast.expr = field(compare=False)
    arguments: tuple[str, ...]
    samples: frozenset[str]
    place: str = ""
    """Where the configuration has it, for messages."""

    @property
    def takes_arguments(self) -> bool:
        """False for `name` or `Solver(8).cdf`, which give a callable for the arguments in their own order."""
        return not set(self.arguments).isdisjoint(free_names(self.tree))

    @property
    def integer(self) -> tuple[str, ...]:
        """The arguments that are cast, as in `int(df)`, other than under a condition."""
        casts = (
            node for node in _unconditional(self.tree) if isinstance(node, ast.Call) and is_named(node.func, "int")
        )
        values = [v.operand if isinstance(v, ast.UnaryOp) else v for cast in casts for v in cast.args]
        return tuple(name for name in self.arguments if any(is_named(value, name) for value in values))


def parse(text: str, function: "Function", fixed: Collection[str] = (), place: str = "") -> Call:
    """The arguments that are `fixed` at one value may be left out."""
    text, names = text.strip(), function.argument_names
    if len(text) > LONGEST:
        raise UsageError(f"a call may have {LONGEST:,} characters; put this one in a Python file")
    samples = frozenset(argument.name for argument in function.arguments if argument.kind == "sample")
    call = Call(text, _tree(text, names), names, samples, place)
    try:
        free = free_names(call.tree)
    except (SyntaxError, RecursionError) as error:
        raise UsageError(f"cannot read {text!r}: {error.args[0]}") from None
    _check_samples(call)
    left_out = [name for name in names if name not in free and name not in fixed]
    if left_out and (call.takes_arguments or isinstance(_plain(text, names), ast.Call)):
        passed = (v for node in ast.walk(call.tree) if isinstance(node, ast.Call) for v in _operands(node))
        for value in passed:
            if isinstance(value, ast.Name) and value.id in free and value.id not in names:
                stray = unknown(f"argument of {function.name}", value.id, names)
                raise UsageError(f"{stray} The call leaves out {' and '.join(left_out)}.")
        raise UsageError(f"{text} leaves out {' and '.join(left_out)}; {function.name} takes {', '.join(names)}")
    return call


def free_names(tree: ast.expr) -> list[str]:
    """Those that no lambda or comprehension in it binds. The compiler knows the rules."""

    def loaded(code: CodeType) -> Iterator[str]:
        yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
        yield from (name for inner in code.co_consts if isinstance(inner, CodeType) for name in loaded(inner))

    return list(dict.fromkeys(loaded(compiled(tree, ()))))


def compiled(tree: ast.expr, parameters: Collection[str]) -> CodeType:
    """Code that makes `lambda parameters: tree`. Its file name is ours, which tells a slip in it from a fault."""
    signature = ast.arguments([], [ast.arg(name) for name in parameters], None, [], [], None, [])
    with warnings.catch_warnings(action="ignore"):
        return compile(ast.fix_missing_locations(ast.Expression(ast.Lambda(signature, tree))), __file__, "eval")


def is_named(node: ast.AST, *names: str) -> bool:
    return isinstance(node, ast.Name) and node.id in names


def dotted(node: ast.AST) -> list[str]:
    """`a.b.c` as its names; empty for anything else."""
    if isinstance(node, ast.Attribute):
        return [*names, node.attr] if (names := dotted(node.value)) else []
    return [node.id] if isinstance(node, ast.Name) else []


def _tree(text: str, names: Collection[str]) -> ast.expr:
    return ast.fix_missing_locations(_plain(text, names) or _expression(text, names))


def _plain(text: str, names: Collection[str]) -> ast.expr | None:
    """A name, perhaps with arguments and numbers. Unlike Python, this allows `true`, `0x1p-3`, `lambda=x` and `a$b`."""
    if not (match := _PLAIN.fullmatch(text)):
        return None
    root, *path = match["name"].split(".")
    first: ast.expr = ast.Name(OF_LIBRARY + root, ast.Load())
    callee = reduce(lambda value, name: ast.Attribute(value, name, ast.Load()), path, first)
    if match["words"] is None:
        return callee
    call = ast.Call(callee, [], [])
    for word in match["words"].split(","):
        parts = _WORD.fullmatch(word.strip())
        if not parts or (value := _plain_value((parts["cast"] or parts["value"] or "").strip(), names)) is None:
            return None
        value = ast.Call(ast.Name("int", ast.Load()), [value], []) if parts["cast"] else value
        if parts["keyword"]:
            call.keywords.append(ast.keyword(parts["keyword"], value))
        else:
            call.args.append(value)
    return call


def _plain_value(word: str, names: Collection[str]) -> ast.expr | None:
    if (name := word.removeprefix("-").strip()) in names:
        return ast.Name(name, ast.Load()) if name == word else ast.UnaryOp(ast.USub(), ast.Name(name, ast.Load()))
    if word in ("True", "False", "true", "false"):
        return ast.Constant(word.lower() == "true")
    number = parse_number(word)
    return None if number is None else ast.Constant(int(word.replace("−", "-")) if name.isdecimal() else number)


def _expression(text: str, names: Collection[str]) -> ast.expr:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(" ".join(text.splitlines()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise UsageError(f"cannot read {text!r} as a Python expression: {getattr(error, 'msg', error)}") from None
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitXor):
            raise UsageError(f"in {text}, ^ is not a power; write **")
        # In `p(p, df)` or `a.cdf(x, a)`, the first name cannot be the argument: a number has no such use.
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names:
            node.func.id = OF_LIBRARY + node.func.id
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in names:
            node.value.id = OF_LIBRARY * (not any(hasattr(t, node.attr) for t in (float, int, list))) + node.value.id
    return tree


def _check_samples(call: Call) -> None:
    for node in ast.walk(call.tree):
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub) and is_named(node.operand, *call.samples):
            raise UsageError(f"{ast.unparse(node.operand)} is a sample, which cannot be negated")
    if cast := call.samples.intersection(call.integer):
        raise UsageError(f"int({min(cast)}): int() takes an argument that is one number")


def _operands(call: ast.Call) -> Iterator[ast.expr]:
    for value in (*call.args, *(keyword.value for keyword in call.keywords)):
        yield value.operand if isinstance(value, ast.UnaryOp) else value


def _unconditional(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, ast.IfExp | ast.BoolOp | ast.Compare):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _unconditional(child)

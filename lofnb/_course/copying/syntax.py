"""The calls of our check in a cell's code, and nothing that only looks like one.

They are found among the code's tokens, since a starter need not be valid Python.
"""

import ast
import re
import tokenize
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import StringIO
from typing import NamedTuple

from ..calls import Call, name_of

Aliases = frozenset[str]  # How a notebook can spell the check.
USUAL_ALIASES = frozenset({"lof.check", "lofnb.check", "check"})

_IPYTHONS_LINE = re.compile(r"^[%!]", re.MULTILINE)
_OTHER_LANGUAGE = re.compile(r"\s*%%(?!time|capture|prun)")  # Such as %%writefile.
_ESCAPE = re.compile(r"(?:^|=)\s*([%!])")  # The rest of the line goes to IPython.


class Token(NamedTuple):
    """A word, string, comment or sign of the code, and its offsets in it."""

    text: str
    start: int
    end: int


class _Site(NamedTuple):
    """A call's start, from its opening bracket to its first answer."""

    call: Call | None  # None if its exercise is not written out.
    start: int
    end: int
    is_in_a_magic: bool


def parsed(code: str) -> list[ast.stmt]:
    """The code's statements, without IPython's own lines."""
    with warnings.catch_warnings(action="ignore"):  # Such as on "\sigma".
        return ast.parse(_IPYTHONS_LINE.sub("#", code)).body


def tokens_of(code: str) -> list[Token]:
    """The code's tokens. After a line that cannot be read, they go on with the next."""
    tokens = []
    lines = StringIO(code)
    while (offset := lines.tell()) < len(code):
        ends = re.finditer("\n", code[offset:])
        starts = [offset, *(offset + each.end() for each in ends)]
        with (
            warnings.catch_warnings(action="ignore"),
            suppress(tokenize.TokenError, SyntaxError),
        ):
            for token in tokenize.generate_tokens(lines.readline):
                if token.string.strip():
                    line, column = token.start
                    start = starts[line - 1] + column
                    tokens.append(Token(token.string, start, start + len(token.string)))
    return tokens


def _readable(code: str) -> list[ast.stmt]:
    """The code's statements or, if it is not all Python, those of its single lines."""
    try:
        return parsed(code)
    except SyntaxError:
        statements = []
        for line in code.splitlines():
            with suppress(SyntaxError):
                statements += parsed(line.strip())
        return statements


def aliases_after(code: str, before: Aliases) -> Aliases:
    """The spellings of our check, once this code has imported it or defined another."""
    aliases = set(before)
    for node in ast.walk(ast.Module(_readable(code), [])):
        match node:
            case ast.alias(name="lofnb", asname=str(alias)):
                aliases.add(f"{alias}.check")
            case ast.ImportFrom(module="lofnb", names=names):
                ours = [each for each in names if each.name in ("check", "*")]
                aliases |= {each.asname or "check" for each in ours}
            case ast.ImportFrom(names=names):
                aliases -= {each.asname or each.name for each in names}
            case ast.FunctionDef(name=name, col_offset=0):
                aliases.discard(name)
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                if ast.unparse(value) in aliases:
                    aliases.add(name)
                elif node.col_offset == 0:
                    aliases.discard(name)
    return frozenset(aliases)


def _callee(words: list[str], bracket: int) -> str:
    """The dotted name that stands before this bracket."""
    first = bracket - 1
    while first > 1 and words[first - 1] == ".":
        first -= 2
    return "".join(words[first:bracket])


def _call_in(words: list[str]) -> tuple[Call | None, int]:
    """The call whose arguments begin with these words, and how many words it takes."""
    if words[1:2] not in ([","], [")"]):
        return None, 0
    count = 2 if words[1] == "," else 1
    name = name_of(words[0].strip("\"'"))
    if name and name.stamp and words[count : count + 1] == ["{"]:
        end = words.index("}") + 1
        forms = ast.literal_eval("".join(words[count:end]))
        return Call(name, forms), end + (words[end] == ",")
    return (Call(name, {}) if name else None), count


def _sites(code: str, aliases: Aliases) -> Iterator[_Site]:
    if _OTHER_LANGUAGE.match(code) or not any(each in code for each in aliases):
        return
    tokens = [token for token in tokens_of(code) if not token.text.startswith("#")]
    words = [token.text for token in tokens]
    for position, token in enumerate(tokens):
        if token.text == "(" and _callee(words, position) in aliases:
            escapes = _ESCAPE.findall(code[: token.start].rpartition("\n")[2])
            call, count = _call_in(words[position + 1 :])
            following = tokens[position + 1 + count :]
            # A bare `check` may come from a file. Ours takes its answers by name.
            is_bare = _callee(words, position) == "check"
            is_by_name = any(each.text in ("=", "**") for each in following[:2])
            is_anothers = is_bare and not is_by_name
            if following and "!" not in escapes and not is_anothers:
                yield _Site(call, token.end, following[0].start, "%" in escapes)


def calls_in(code: str, aliases: Aliases) -> list[Call]:
    """The code's calls of the check that name an exercise."""
    return [site.call for site in _sites(code, aliases) if site.call]


def has_an_unnamed_call(code: str, aliases: Aliases) -> bool:
    """Whether a call of the check does not write out its exercise."""
    return any(site.call is None for site in _sites(code, aliases))


def rewritten(code: str, aliases: Aliases, change: Callable[[Call], Call]) -> str:
    """The code, with the start of each call changed."""
    for call, start, end, is_in_a_magic in reversed(list(_sites(code, aliases))):
        if call:
            code = code[:start] + change(call).written(is_in_a_magic) + code[end:]
    return code


def _is_a_check(call: ast.Call, aliases: Aliases) -> bool:
    is_ours = ast.unparse(call.func) in aliases
    return is_ours and bool(calls_in(ast.unparse(call), aliases))


def outer_checks(code: str, aliases: Aliases) -> dict[str, ast.Call]:
    """The checks that are unindented statements, each under its own text."""
    calls = {}
    for statement in parsed(code):
        text = ast.get_source_segment(code, statement) or ""
        match statement:
            case ast.Expr(value=ast.Call() as call) if _is_a_check(call, aliases):
                call.keywords = [word for word in call.keywords if word.arg != "strict"]
                calls[text] = call
    return calls

"""The library's messages name keywords. Here they become the command's flags."""

import ast
import re
import shlex

_TEXT = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
_KEYWORD = re.compile(
    rf"(?<= )(weights|ignore|approve|ballot)=({_TEXT}|\[{_TEXT}(?:, {_TEXT})*\])?"
)


def with_flags(message: str) -> str:
    """Rewrite each such keyword as one would type it in a shell."""
    return _KEYWORD.sub(_flag, message)


def _flag(match: re.Match[str]) -> str:
    try:
        value = ast.literal_eval(match[2] or "[]")
    except (SyntaxError, ValueError):  # a piece of the user's own text
        return match[0]
    values = [value] if isinstance(value, str) else value
    if any(each.startswith("-") for each in values):  # it would pass for a flag
        return " ".join(shlex.quote(f"--{match[1]}={each}") for each in values)
    return shlex.join([f"--{match[1]}", *values])

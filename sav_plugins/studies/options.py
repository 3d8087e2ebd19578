"""The options of a study, for each election that they fit."""

from pathlib import Path
from typing import Any

from sav_adapters import FORMATS, Request, fits, request_of, warn
from sav_plugins.compared_rules import Election
from sav_plugins.studies.cases import is_path


def election_of(source: object, options: dict[str, Any], request: Request) -> Election:
    """Read one of a study's elections, with those of the options that fit it."""
    if is_path(source):
        request = request._replace(path=Path(source))
        form = FORMATS.get(request.path.suffix.lower())
        ignored = ["approve_from"] if "approve_from" in options else []
        if "candidates" in options and form and "candidates" in form.options:
            names = request_of("", candidates=options["candidates"]).candidates
            request = request._replace(candidates=names)
        elif "candidates" in options:
            ignored.append("candidates")
        _warn_of(ignored, "this file")
        return Election(request, {k: v for k, v in options.items() if k == "top_ranks"})
    fitting = {name: value for name, value in options.items() if fits(name, source)}
    ignored = [name for name in dict.fromkeys([*options, *request.given]) if name not in fitting]
    _warn_of(ignored, f"this {type(source).__name__}")
    return Election(source, fitting)


def _warn_of(ignored: list[str], what: str) -> None:
    if ignored:
        warn(
            f"the options are for files and profiles that they fit; for {what}, these are "
            f"ignored: {', '.join(ignored)}"
        )

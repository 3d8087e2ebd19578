"""Saves tables and pictures. Their paths are checked before the work begins."""

import os
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure


def check_outputs(args: Namespace, elections: list[Path]) -> None:
    """Refuse a `--csv` or `--plot` that cannot be saved, or replaces an election or the other."""
    csv, plot = getattr(args, "csv", None), getattr(args, "plot", None)
    if csv and os.path.realpath(csv) in map(os.path.realpath, elections):
        raise ValueError(f"--csv {csv} would overwrite an election; give another path")
    with ExitStack() as stack:  # open each as the writing will, but leave it as it is
        files = [stack.enter_context(_opened(path)) for path in (csv, _picture_path(plot)) if path]
        # Only open files show whether "a.png" is "A.png", as it is on macOS and Windows.
        if len(files) == 2 and os.path.sameopenfile(*(file.fileno() for file in files)):
            raise ValueError(f"--csv {csv} and --plot {plot} are the same file; give two paths")
    if plot:
        from matplotlib.figure import Figure

        if (
            plot.suffix
            and plot.suffix[1:].lower() not in Figure().canvas.get_supported_filetypes()
        ):
            raise ValueError(
                f"--plot {plot} must end in a picture's type, such as .png, .pdf or .svg; "
                f"{plot.suffix[1:]!r} is not supported"
            )
        (trial := Figure()).text(0, 0, "a")  # some types need a program, as .pgf needs TeX
        with tempfile.TemporaryDirectory() as scratch:
            save_plot(trial, plot, Path(scratch, plot.name))


@contextmanager
def _opened(path: Path) -> Iterator[TextIO]:
    """Open a file for writing, without a change. One that was not there is removed afterwards."""
    is_new = not os.path.lexists(path)
    file = path.open("a")
    try:
        yield file
    finally:
        file.close()
        if is_new:
            path.unlink()


def _picture_path(plot: Path | None) -> Path | None:
    """Return where matplotlib will save: it adds its usual type to a name that has none."""
    if plot is None or plot.suffix or plot.is_dir():
        return plot
    from matplotlib import rcParams

    return plot.with_suffix(f".{rcParams['savefig.format']}")


def save_plot(figure: "Figure", path: Path, instead: Path | None = None) -> None:
    """Save a figure, or say in one line why not. A trial saves to another path `instead`."""
    try:
        figure.savefig(instead or path, dpi=200)
    except OSError:
        raise
    except Exception as error:  # each of matplotlib's backends has its own types
        reason = str(error).strip().partition("\n")[0]
        raise ValueError(f"--plot {path} cannot be saved: {reason}") from None


def save_csv(frame: "pandas.DataFrame", path: Path) -> None:
    """Save a frame, so that a spreadsheet takes no text for a formula."""
    cells = {
        str(name): frame[name].map(_cell)
        for name in frame.select_dtypes(exclude=["number", "bool", "boolean"])
    }
    # A cell is quoted if it holds a character of the line end, so this end protects both.
    frame.assign(**cells).to_csv(
        path, index=False, errors="backslashreplace", lineterminator="\r\n"
    )


def _cell(value: object) -> object:
    """Write a committee as "a; b", and put an apostrophe before what looks like a formula."""
    text = "; ".join(map(str, value)) if isinstance(value, tuple | list) else value
    is_formula = isinstance(text, str) and text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula else text

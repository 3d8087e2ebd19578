"""From the bytes of a file to its text."""

import codecs
import stat
import warnings
from pathlib import Path

MAX_BYTES = 256 * 2**20


def read_text(path: Path) -> str:
    """Return the text without a byte-order mark, and with Unix line ends."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise ValueError("this is not a regular file")
    if status.st_size > MAX_BYTES:
        raise ValueError(f"{status.st_size:,} bytes are more than the limit of 256 MiB")
    data = path.read_bytes()
    encoding = _encoding(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError:
        raise ValueError(
            "the file is binary, or in an unknown encoding; save it as UTF-8"
        ) from None
    if "\0" in text:
        raise ValueError("the file is binary, not text")
    if not text or text.isspace():
        raise ValueError("the file is empty")
    if encoding == "windows-1252":
        message = f"{path} is not UTF-8 and was read as Windows-1252; check the names"
        warnings.warn(message, UnicodeWarning, stacklevel=4)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Every format starts with an ASCII character, half of which is zero in UTF-16.
    if 0 in data[:2]:
        return "utf-16-le" if data[0] else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if not data.startswith(codecs.BOM_UTF8):
            return "windows-1252"
    return "utf-8"


def quoted(text: str) -> str:
    """Quote a piece of a file for a one-line message."""
    return repr(text if len(text) <= 50 else f"{text[:47]}...")

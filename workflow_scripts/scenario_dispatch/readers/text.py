"""Text from bytes, in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import logging
import re

log = logging.getLogger(__name__)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def decode(data: bytes, source: str | None = None) -> str:
    """Text with `\\n` line ends. Bytes that are not UTF-8 are taken as Windows-1252.

    That guess can only garble names, and with a `source` to name it comes with a warning.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "windows-1252")
        if source:
            log.warning(
                f"{source}: is read as Windows-1252. If names look wrong, save it as UTF-8."
            )
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text

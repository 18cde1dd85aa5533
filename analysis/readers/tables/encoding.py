"""The encoding of a text file."""

import codecs
from pathlib import Path

from ....common.messages import Message, Option
from ....inference import InputError

MAX_BYTES = 4e9
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def find_encoding(path: Path, given: str | None, whole: bool = True, called: str = "The file") -> tuple[str, list[str]]:
    """The encoding of the ``whole`` or of its start, and a note if it is a guess, which can garble only names."""
    if (size := path.stat().st_size) > MAX_BYTES:
        raise InputError(f"{path.name} has {size / 1e9:.1f} GB and the limit for text is {MAX_BYTES / 1e9:g} GB")
    with path.open("rb") as file:
        head = file.read(4096)
    candidates = [name for mark, name in _MARKS if head.startswith(mark)][:1] or ([given] if given else [])
    if not candidates and b"\0" in head:
        for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
            candidates += [name] if zeros.count(0) > 0.8 * len(zeros) else []
        if len(candidates) != 1:
            raise InputError(f"{path.name} is not a text file. For a WFDB record, its .hea must be beside it")
    for name in candidates or ["utf-8", "cp1252", "latin-1"]:
        if _decodes(path, name, whole):
            guessed = not candidates and name != "utf-8"
            note = f"{called} is not Unicode and was read as {name}. If names look wrong, give "
            return name, [Message(note, Option("encoding"), ".")] if guessed else []
    raise InputError(
        f"{path.name} is not valid {candidates[0]}; save it as UTF-8, or give the right ", Option("encoding")
    )


def _decodes(path: Path, encoding: str, whole: bool) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while file.read(1 << 20) and whole:
                pass
    except LookupError:
        raise InputError(
            "unknown ", Option("encoding"), f" {encoding!r}; examples are cp1252, cp1251 and shift_jis"
        ) from None
    except UnicodeError:
        return False
    return True

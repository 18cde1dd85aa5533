"""Stored files: each appears whole or not at all, and none holds a pickle."""

import json
import os
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .errors import UsageError
from .messages import Option

FORMAT_VERSION = 1
MARKER = ".phasebench"


@contextmanager
def whole(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which becomes ``path`` if the block ends without error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with whole(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def write_json(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **content}, indent=2, ensure_ascii=False)
    write_text(path, text + "\n")


def read_json(path: Path) -> dict[str, Any]:
    content = json.loads(path.read_text(encoding="utf-8"))
    check_version(path, content.pop("format_version"))
    return content


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Text that a spreadsheet would run as a formula, in a cell or a heading, gets a leading apostrophe."""
    table = table.rename(columns=_as_text).copy()
    for column in table.columns:
        if not pd.api.types.is_numeric_dtype(table[column]):
            risky = [text for text in table[column].unique() if _as_text(text) is not text]
            table[column] = table[column].replace({text: _as_text(text) for text in risky})
    with whole(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")


def _as_text(cell: Any) -> Any:
    return f"'{cell}" if str(cell).startswith(tuple("=+-@\t\r")) else cell


def write_arrays(path: Path, arrays: Iterable[tuple[str, Any]], compress: bool = False) -> None:
    """Write an ``.npz`` one array at a time, so that a batch need not fit in memory."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with whole(path) as scratch, zipfile.ZipFile(scratch, "w", method, compresslevel=1) as archive:
        for source in ([("format_version", FORMAT_VERSION)], arrays):
            for name, array in source:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)


def open_arrays(path: Path) -> Any:
    archive = np.load(path, allow_pickle=False)
    check_version(path, int(archive["format_version"]))
    return archive


def check_version(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise UsageError(f"{path} has format version {version}, from a newer phasebench; upgrade to read it")


def check_folder(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Refuse a folder in which writing ``names`` would overwrite what this ``kind`` of command did not write."""
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file; give a folder as ", Option("out"))
    marker = folder / MARKER
    if marker.exists():
        try:
            owner = read_json(marker)["kind"]
        except (json.JSONDecodeError, KeyError):
            raise UsageError(f"{marker} is damaged; delete it, or choose another ", Option("out")) from None
        if owner != kind:
            raise UsageError(f"{folder} holds the output of phasebench {owner}; choose another ", Option("out"))
    else:
        _refuse_taken(folder, names)


def _refuse_taken(folder: Path, names: Iterable[str]) -> None:
    if taken := [name for name in names if (folder / name).exists()]:
        raise UsageError(
            f"{folder} already holds {', '.join(taken)}, which would be lost; choose another ", Option("out")
        )


def claim_folder(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Check the folder, and mark it so that the same command may write there again."""
    check_folder(folder, kind, names)
    if not (folder / MARKER).exists():
        write_json(folder / MARKER, {"kind": kind})


def write_folder(folder: Path, kind: str, names: Sequence[str], files: Mapping[str, Any]) -> None:
    """Replace a command's output with ``files``: tables, JSON content, named arrays and text."""
    with replaced_output(folder, kind, names) as scratch:
        for name, content in files.items():
            writers: Any = {".csv": write_csv, ".json": write_json, ".npz": write_arrays}
            writers.get(Path(name).suffix, write_text)(scratch / name, content)


@contextmanager
def replaced_output(folder: Path, kind: str, names: Sequence[str]) -> Iterator[Path]:
    """Yield a scratch folder, whose files replace a command's earlier output if the block ends without error.

    ``names`` are all the files and folders that the command ever writes, and the marker lists the files that it did.
    The manifest comes last, so it never stands beside a mixture.
    """
    claim_folder(folder, kind, names)
    listed = read_json(folder / MARKER).get("files", names)  # The markers of earlier releases list none.
    ours = {name for name in listed if name.partition("/")[0] in names and ".." not in name}
    with tempfile.TemporaryDirectory(prefix=".", suffix=".part", dir=folder) as scratch:
        yield Path(scratch)
        files = sorted(path.relative_to(scratch).as_posix() for path in Path(scratch).rglob("*") if path.is_file())
        _refuse_taken(folder, (name for name in files if name not in ours))
        write_json(folder / MARKER, {"kind": kind, "files": sorted({*ours, *files})})
        for name in sorted(ours, key=lambda name: name != "manifest.json"):
            (folder / name).unlink(missing_ok=True)
            remove_if_empty(folder, Path(name).parent)
        for name in sorted(files, key=lambda name: name == "manifest.json"):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).replace(folder / name)
    write_json(folder / MARKER, {"kind": kind, "files": files})


def remove_if_empty(folder: Path, inner: Path) -> None:
    """The ``inner`` folder, and those between it and ``folder``."""
    with suppress(OSError):
        for path in (inner, *inner.parents)[:-1]:
            (folder / path).rmdir()

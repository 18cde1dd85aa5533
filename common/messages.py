"""Sentences for the user, which hold the options that they advise as data.

Python and the command spell an option differently, so it is put into words only where the sentence is shown.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from .units import band_text, written_band


@dataclass(frozen=True)
class Option:
    """An argument of a public function, with the value to give it, if any. A value in capitals is a blank to fill in.

    Advice on a single signal has ``words`` that stand for it, until `Message.about` names the channel.
    """

    name: str
    value: Any = None
    words: str = ""

    @property
    def argument(self) -> str:
        return self.words or (f"`{self.name}`" if self.value is None else f"{self.name}={_in_python(self.value)}")

    @property
    def flag(self) -> str:
        flag = "--driver" if self.name == "drivers" else f"--{self.name.replace('_', '-')}"
        if self.name == "states" and self.value:
            return " ".join(f"{flag} {name}={','.join(channels)}" for name, channels in self.value.items())
        return self.words or (flag if self.value is None else f"{flag} {_in_a_command(self.value)}")


class Message(str):
    """As text it has Python's arguments. Its parts are text, options, other messages, and errors that hold one."""

    parts: tuple[str | Option, ...]

    def __new__(cls, *parts: Any) -> Self:
        flat = [piece for part in parts for piece in getattr(getattr(part, "message", part), "parts", [part])]
        message = super().__new__(
            cls, "".join(part.argument if isinstance(part, Option) else str(part) for part in flat)
        )
        message.parts = tuple(part if isinstance(part, Option) else str(part) for part in flat)
        return message

    def about(self, channel: str) -> "Message":
        return Message(
            *(
                replace(part, value={channel: part.value}, words="")
                if isinstance(part, Option) and part.words
                else part
                for part in self.parts
            )
        )

    def without(self, text: str) -> "Message":
        return Message(*(part.replace(text, "…") if isinstance(part, str) else part for part in self.parts))


def for_command(text: object) -> str:
    """Any text or error, with the command's flags."""
    return "".join(part.flag if isinstance(part, Option) else part for part in Message(text).parts)


def a_band(band: tuple[float, float] | None = None) -> Option:
    if band is None:
        return Option("band", ("LOW", "HIGH"), "a band")
    return Option("band", written_band(band), f"a band of {band_text(band)}")


def _in_python(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key!r}: {_in_python(item)}" for key, item in value.items()) + "}"
    if isinstance(value, tuple):
        return f"({', '.join(map(_in_python, value))})"
    is_blank = isinstance(value, str) and value.isupper()
    return _in_a_command(value) if is_blank or isinstance(value, float) else repr(value)


def _in_a_command(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(("" if key is None else f"{key}=") + _in_a_command(item) for key, item in value.items())
    if isinstance(value, tuple | list):
        return ":".join(map(_in_a_command, value))
    return f"{value:g}" if isinstance(value, float) else str(value)

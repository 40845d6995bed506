"""The one kind of failure, and how a user's text is shown in a message."""
from typing import Optional

LONGEST_EXCERPT = 60


class LoadError(Exception):
    """Something that the user can mend, in the file or on the command line."""

    def __init__(self, cause: str, line: Optional[int] = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


def printable(text: str) -> str:
    """The text with escapes for what a terminal would obey or hide."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def excerpt(text: str) -> str:
    return f"'{printable(text[:LONGEST_EXCERPT])}{'...' if len(text) > LONGEST_EXCERPT else ''}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""Parse XML without expanding entities, with which a small file could fill the memory."""

import contextlib
from collections.abc import Callable
from typing import IO, Any
from xml.parsers import expat

from metaheur.errors import InputError


class _RootReachedError(Exception):
    """Entities cannot be declared after this."""


def parse_xml(
    text: str,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str, str], None],
) -> None:
    """Call `start(tag, attributes, line)` and `end(tag, text)` for each element, in order.

    A tag comes without its namespace, and the text is that since the last tag.
    """
    parser = _parser()
    pieces: list[str] = []

    def started(tag: str, attributes: dict[str, str]) -> None:
        pieces.clear()
        start(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    parser.buffer_text = True
    parser.StartElementHandler = started
    parser.CharacterDataHandler = pieces.append
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2], "".join(pieces))
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise InputError(f"line {error.lineno}: it is not valid XML: {reason}") from None


def check_no_entities(file: IO[bytes]) -> None:
    """Raise InputError if a file that another library will parse is XML that declares entities."""

    def stop(*_element: Any) -> None:
        raise _RootReachedError

    parser = _parser()
    parser.StartElementHandler = stop
    with contextlib.suppress(_RootReachedError, expat.ExpatError):
        parser.ParseFile(file)


def _parser() -> Any:
    def refuse(name: str, *_declaration: Any) -> None:
        raise InputError(f"it declares the XML entity {name[:60]!r}, and entities are not expanded")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    return parser

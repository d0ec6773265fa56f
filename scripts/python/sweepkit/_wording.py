"""Puts the messages of the command line into the words of a call."""

from __future__ import annotations

import re

_PLACE_IN_DICT = re.compile(r"<[^<>\n]*>(\.yaml)?:1: ")  # a grid that was a dict has no lines
_USERS_OUTPUT = "the end of its stderr:"
_SWITCHES = "keep-runs|redo-runs|retry-failed|race"
_WITH_VALUES = "budget|workers|journal|method|problem|alpha|top|db|data-dir|set"
_TERM = re.compile(
    r"(?P<status>`sweep status [^`]*`)"
    rf"|(?<![\w-])`?--(?P<switch>{_SWITCHES})(?![\w-])`?"
    r"|`[^`]*`"  # a command, which may be the user's
    r"|(?<![\w-])--set (?P<setting>\w+)=VALUE"
    rf"|(?<![\w-])--(?P<flag>{_WITH_VALUES})(?![\w-])(?: (?P<value>\d+|[A-Z]{{3,}})\b)?"
    r"|(?P<verb>^\w+) has no flag --(?P<unknown>[\w-]+)"
)


def for_python(message: str) -> str:
    """Return a message with keywords in place of flags. What a user's code has printed stays as it is."""
    own, *users = message.partition(_USERS_OUTPUT)
    return "".join([_TERM.sub(_keyword, _PLACE_IN_DICT.sub("", own)), *users])


def _keyword(term: re.Match[str]) -> str:
    if term["status"]:
        return "the study's status()"
    if term["switch"]:
        return term["switch"].replace("-", "_") + "=True"
    if term["setting"]:
        return f'set={{"{term["setting"]}": VALUE}}'
    if term["flag"]:
        return term["flag"].replace("-", "_") + (f"={term['value']}" if term["value"] else "")
    if term["unknown"]:
        return f"{term['verb']} has no keyword {term['unknown'].replace('-', '_')}"
    return term[0]

"""Keep a text cell of a CSV file from turning into a formula, a number or a date."""

import re

# A spreadsheet runs a cell that starts with one of these. Apostrophes are included so that
# the one that we add can be told from the user's own.
_ACTIVE = ("=", "+", "-", "@", "\t", "\r", "'")
_WHOLE_NUMBER = re.compile(r"0|[1-9]\d{0,10}")  # These are shown as they were written.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_CONVERTED = re.compile(
    rf"[\s(.,$€£]*\d[\d\s.,:/%()+-]*(e[+-]?\d+|[ap]m?)?|true|false"
    rf"|\d*[\s/-]*{_MONTH}[\s/-]*\d+|\d+[\s/-]*{_MONTH}",
    re.IGNORECASE,
)


def as_text(label: str) -> str:
    """Return the label, after an apostrophe if a spreadsheet would run it or change it."""
    risky = label.lstrip(" ").startswith(_ACTIVE) or _CONVERTED.fullmatch(label)
    return f"'{label}" if risky and not _WHOLE_NUMBER.fullmatch(label) else label


def from_text(cell: str) -> str:
    """Return the label that `as_text` made this cell from."""
    return cell[1:] if as_text(cell[1:]) == cell else cell

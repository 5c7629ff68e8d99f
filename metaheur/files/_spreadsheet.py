"""Keep a text cell of a CSV file from turning into a formula, a number or a date."""

import re

# A spreadsheet runs a cell that starts with one of these. Apostrophes are included so that
# the one that we add can be told from the user's own.
_ACTIVE = ("=", "+", "-", "@", "\t", "\r", "'")
# The patterns are compiled at their first use, as every run imports this module.
_WHOLE_NUMBER = r"0|[1-9]\d{0,10}"  # These are shown as they were written.
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_CONVERTED = (
    rf"(?i)[\s(.,$€£]*\d[\d\s.,:/%()+-]*(e[+-]?\d+|[ap]m?)?|true|false"
    rf"|\d*[\s/-]*{_MONTH}[\s/-]*\d+|\d+[\s/-]*{_MONTH}"
)


def as_text(label: str) -> str:
    """Return the label, after an apostrophe if a spreadsheet would run it or change it."""
    risky = label.lstrip(" ").startswith(_ACTIVE) or re.fullmatch(_CONVERTED, label)
    return f"'{label}" if risky and not re.fullmatch(_WHOLE_NUMBER, label) else label


def from_text(cell: str) -> str:
    """Return the label that `as_text` made this cell from."""
    return cell[1:] if as_text(cell[1:]) == cell else cell

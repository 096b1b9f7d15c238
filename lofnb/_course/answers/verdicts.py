"""What a check can say of an answer."""

import textwrap

RIGHT = "right."
CLOSE = "close: give more digits."
WRONG = "not right."
NOT_TRIED = "not tried yet."
UNREADABLE = "cannot be checked."
READABLE = "can be marked (value not checked)."  # All that is known without the key.
_LONGEST_CAUSE = 120  # In characters.


class NotTried(Exception):
    """The answer still holds the starter's three dots."""


class Unreadable(Exception):
    """The answer is not of the kind asked for. The message is for the student."""


class NotReal(Unreadable):
    """The answer is of the kind asked for, but has no real value here."""


def verdict_on(error: BaseException) -> str:
    """The verdict on an answer that raised this error as it was read."""
    if isinstance(error, NotTried):
        return NOT_TRIED
    if isinstance(error, Unreadable):
        return f"{UNREADABLE} {error}"
    if isinstance(error, OverflowError):
        return f"{WRONG} It works out far too large."
    cause = f"{type(error).__name__}: {error}"
    if "for ^" in cause or "bitwise_xor" in cause:  # As Python and NumPy word it.
        return f"{UNREADABLE} In Python a power is written x**3, and not x^3."
    cause = textwrap.shorten(cause, _LONGEST_CAUSE).rstrip(":.")
    return f"{UNREADABLE} Working it out raised {cause}."

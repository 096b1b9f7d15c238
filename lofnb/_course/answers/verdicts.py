"""What a check can say of an answer."""

RIGHT = "right."
CLOSE = "close: give more digits."
WRONG = "not right."
NOT_TRIED = "not tried yet."
UNREADABLE = "cannot be checked."
READABLE = "can be marked (value not checked)."  # All that is known without the key.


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
    return f"{UNREADABLE} Working it out raised {type(error).__name__}."

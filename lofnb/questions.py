"""The kinds of question in which the key to an exercise is written.

A key's function returns `Questions`, a dictionary from the names of the answers to
these. Their attributes and methods are private. The reply to a wrong answer should
point to the slip without giving the answer away. A question that rejects its own value,
or accepts a listed mistake, is reported as a broken key, with its line.
"""

from ._course.answers.questions import (
    AnyFunction,
    Anything,
    Choice,
    Formula,
    Number,
    Questions,
    YesNo,
)

__all__ = [
    "AnyFunction",
    "Anything",
    "Choice",
    "Formula",
    "Number",
    "Questions",
    "YesNo",
]

"""The check that a student runs on the answers to an exercise."""

import io
import sys
import textwrap
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .answers.verdicts import RIGHT
from .calls import Name, name_of

_WIDTH = 80  # Fits a cell's output in JupyterLab and in the web edition.


def _starting_folder() -> Path:
    """Where the notebook started, from IPython's history of folders if there is one."""
    try:
        history = getattr(sys.modules.get("__main__"), "_dh", None) or [Path.cwd()]
    except OSError:  # The folder has been deleted.
        return Path()
    return Path(history[0])


_HOME = _starting_folder()  # The keys are still found after `os.chdir`.


def _say(line: str) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    printable = line.encode(encoding, errors="replace").decode(encoding)
    print(
        textwrap.fill(
            printable, _WIDTH, subsequent_indent="    ", break_long_words=False
        )
    )


def _judges(name: Name, forms: Any, strict: bool) -> dict[str, Callable[[Any], str]]:
    """What replies to each answer: its question in the key, or else its form."""
    # These load SymPy, which `import lofnb` must not.
    from .answers.validation import validate
    from .keys import BrokenKey, NoKey, find, questions_in

    try:
        questions = questions_in(find(name, _HOME, strict), name)
    except NoKey as reason:
        if isinstance(reason, BrokenKey) or not forms:
            raise
        return {each: partial(validate, form) for each, form in forms.items()}
    return {each: question.mark for each, question in questions.items()}


def _feedback(
    name: Name, forms: Any, answers: dict[str, Any], strict: bool
) -> tuple[list[str], bool]:
    """One line for each answer, or one on the key, and whether all are right."""
    from .keys import NoKey

    try:
        judges = _judges(name, forms, strict)
    except NoKey as reason:
        return [str(reason)], False
    if strict or not answers:  # What is left out has not been tried.
        answers = dict.fromkeys(judges) | answers
    stranger = f"no such answer. This exercise asks for: {', '.join(judges)}."
    verdicts = {
        each: judges[each](answer) if each in judges else stranger
        for each, answer in answers.items()
    }
    lines = [f"{each}: {verdict}" for each, verdict in verdicts.items()]
    return lines, set(verdicts.values()) == {RIGHT}


def _on_the_name(exercise: Any) -> str:
    if isinstance(exercise, str) and "handout" in exercise:
        return (
            "This lofnb cannot read the exercise's name. Copy the check again from the "
            "handout, and install the lofnb that came with it."
        )
    return (
        'Name the exercise first, as in lof.check("00.1", efficiency=0.5) '
        "for Exercise 1 of notebook 00."
    )


def check(
    exercise: str = "", /, *unnamed: Any, strict: bool = False, **answers: Any
) -> None:
    """Say of each answer that it is not tried yet, that it is right, or what is amiss.

    The check never shows the right answer, and unless it is strict it never raises, so
    "Run all" goes on. Any equivalent form will do: three significant digits, a
    fraction, a SymPy expression, a function, or a formula as text. Notebook 00
    introduces it.

    The key is `keys/notebook_NN.py` in the working folder or where the notebook
    started, and otherwise the one that comes with lofnb. A teacher's handout names its
    own key and takes no other. Without it, the check says only whether each answer can
    be marked.

    Args:
        exercise: The notebook and the exercise: "04.2" is Exercise 2 of notebook 04.
        unnamed: In a handout, the forms asked for. An answer here earns a reminder.
        strict: Fail the cell unless every answer is right, as nbgrader needs.
        answers: The answers, under the names that the starter cell gives them.

    Raises:
        AssertionError: If `strict`, and an answer is left out or is anything but right,
            or the exercise has no working key.

    Example:
        >>> import lofnb as lof
        >>> lof.check("00.1", efficiency=...)
        efficiency: not tried yet.
        >>> lof.check("00.1", efficiency=0.5)
        efficiency: not right. Divide the least possible variance by this design's.
    """
    name = name_of(exercise)
    forms = None
    if name and name.stamp and unnamed and isinstance(unnamed[0], dict):
        forms, unnamed = unnamed[0], unnamed[1:]
    # nbgrader fails a cell that writes to stderr, be it a warning or a progress bar.
    with (
        warnings.catch_warnings(action="ignore"),
        redirect_stderr(io.StringIO()),
        np.errstate(all="ignore"),
    ):
        if name is None:
            lines, all_right = [_on_the_name(exercise)], False
        else:
            lines, all_right = _feedback(name, forms, answers, strict)
    if unnamed:
        lines.insert(0, "Give each answer with its name, as in name=value.")
    for line in lines:
        _say(line)
    if strict and (unnamed or not all_right):
        title = name.plain if name and name.for_marking else exercise
        raise AssertionError("\n".join([f"Exercise {title} is not passed.", *lines]))

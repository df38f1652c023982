"""What coeffgen raises and warns with.

A message names a parameter in backticks, spelt as in Python and the manifest: `fit_weights`.
The command line shows the same message with --fit-weights in its place.
"""

import importlib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class ImpossibleError(InputError):
    """Parameters that are each valid but have no result together. A range leaves these out."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


class CertificateError(ArithmeticError):
    """A derived result failed its independent check: a defect in coeffgen, not in the input."""


class CoeffgenWarning(UserWarning):
    """The result is right, but may not be what was meant."""


def warn(message: str, depth: int = 1) -> None:
    """Warn, pointing this many calls above the function that warns."""
    warnings.warn(message, CoeffgenWarning, stacklevel=2 + depth)


def quote(text: object, limit: int = 40) -> str:
    """Users' text as a message shows it: quoted, on one line, and short."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[: limit - 3] + "...")


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not among the choices."""
    from difflib import get_close_matches

    known = list(choices)
    nearest = get_close_matches(word.lower(), known, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"


def require_extra(extra: str, *modules: str) -> None:
    """Import the modules that an extra installs, or say how to get them."""
    for module in modules:
        try:
            importlib.import_module(module)
        except ImportError as error:
            raise MissingExtraError(
                f"this needs {module}, which comes with coeffgen's {extra!r} extra; "
                f"in a checkout of coeffgen, run: pip install '.[{extra}]'"
            ) from error

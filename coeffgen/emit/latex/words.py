"""Text for TeX, so that it comes out as it was typed."""

import re
import unicodedata

from coeffgen.errors import InputError, quote

_GREEK = {
    unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMB', 'LAM')}"): rf"$\{name}$"
    for case, names in (
        ("SMALL", "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi"),
        ("SMALL", "rho sigma tau upsilon phi chi psi omega"),
        ("CAPITAL", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
    )
    for name in names.split()
}
_COMMANDS = (
    "\\textbackslash ^textasciicircum ~textasciitilde <textless >textgreater |textbar ßss øo ØO "
    "æae ÆAE œoe ŒOE łl ŁL \u0131i °textdegree §S £pounds €texteuro ©copyright …dots –textendash "
    "—textemdash \u2018textquoteleft \u2019textquoteright “textquotedblleft ”textquotedblright "
    "¿textquestiondown ¡textexclamdown `textasciigrave"
)
_T1_COMMANDS = "þth ÞTH ðdh ÐDH đdj ĐDJ «guillemotleft »guillemotright „quotedblbase"
_MATH = {"−": "-", "±": r"\pm", "×": r"\times", "≤": r"\le", "≥": r"\ge", "≈": r"\approx"}
_MATH |= {"µ": r"\mu", "·": r"\cdot", "→": r"\to", "∞": r"\infty", "¹": "^1", "²": "^2", "³": "^3"}
_CHARACTERS = {
    **_GREEK,
    **{mark: "\\" + mark for mark in "_%&#${}"},
    **{word[0]: rf"\{word[1:]}{{}}" for word in _COMMANDS.split()},
    **{word[0]: rf"{{\fontencoding{{T1}}\selectfont\{word[1:]}}}" for word in _T1_COMMANDS.split()},
    **{mark: f"${command}$" for mark, command in _MATH.items()},
    '"': r"\texttt{\symbol{34}}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdcck",
        strict=True,
    )
)


def escape(text: str) -> str:
    """Commands rather than raw Unicode, so that every engine and font encoding agrees."""
    pieces: list[str] = []
    for character in unicodedata.normalize("NFD", text):
        if character in _ACCENTS and pieces:
            accented = rf"\{_ACCENTS[character]}{{{pieces.pop()}}}"
            ogonek = character == "\u0328"  # TeX's default encoding has none
            pieces.append(rf"{{\fontencoding{{T1}}\selectfont{accented}}}" if ogonek else accented)
        elif character in _CHARACTERS or character.isascii():
            ligature = character in "-'," and pieces[-1:] == [character]
            pieces.append(r"\kern0pt{}" * ligature + _CHARACTERS.get(character, character))
        else:
            raise InputError(
                f"pdflatex cannot set {quote(character)} in {quote(text)}; leave it out, "
                "and add it in your own document"
            )
    return "".join(pieces)


_ATOM = (
    r"(?:\+-|[-+])?\d+(?:[.,:/][-\d]+)*(?:e[-+]?\d+)?(?:[nh]\b)?|\|w\||\([5n]-1\)"
    r"|(?:Omega|[A-DPWZ]\d)'*(?:\(0\))?(?!s)|[fhjntxy](?:\^(?:\d+|\(\d+\)))?"
)
_RUN = re.compile(
    rf"(?<![\w'.-])(?<![\w)]\()(?<!\d,)((?:{_ATOM})(?: [-=] (?:{_ATOM}))*)(?![\w(]|\.\d|'\w)"
)


def prose(text: str) -> str:
    """The project's own plain wording, with its numbers and symbols set as mathematics."""
    parts = _RUN.split(text)
    parts[::2] = [escape(part).replace("Savitzky-", "Savitzky--") for part in parts[::2]]
    parts[1::2] = [part if part.isdigit() else mathematics(part) for part in parts[1::2]]
    return "".join(parts)


def mathematics(formula: str) -> str:
    """A formula in the plain notation of the transcriptions, which is almost TeX's."""
    for pattern, replacement in (
        (r"\^(-?\d+|\(\d+\))", r"^{\1}"),
        (r"(?<=\d)e\+?(-?\d+)", r"\\times10^{\1}"),
        (r"([ABC])(\d)", r"\1^\2"),
        (r"([DPWZ])(\d)", r"\1_\2"),
        (r"(?<=\))(?=\()|(?<=,)", r"\\allowbreak "),
    ):
        formula = re.sub(pattern, replacement, formula)
    symbols = {"Omega": "Omega", "δ": "delta", "+-": "pm", "±": "pm", "∓": "mp", "*": "cdot"}
    for plain, command in symbols.items():
        formula = formula.replace(
            plain, f"\\{command}{{}}" if plain == "Omega" else f"\\{command} "
        )
    return "$" + formula.replace(":", "{:}") + "$"

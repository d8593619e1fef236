"""Slips in typed YAML that can mean only one thing."""

import re

_KEY = r"[A-Za-z_][A-Za-z_0-9]+|[uUk]"


def without_slips(text: str) -> str:
    """Mends what a Chinese input method, a word processor or the Tab key does to the punctuation."""
    text = re.sub(r"(?m)(^|[:：-])([ \xa0\u3000]+)", lambda m: m[1] + _as_spaces(m[2]), text)
    text = text.translate(str.maketrans("｛｝［］", "{}[]"))
    # Beside spaces, the width of a tab would be a guess.
    if not re.search(r"(?m)^\t* +[^\s#]", text):
        text = re.sub(r"(?m)^\t+", lambda m: "  " * len(m[0]), text)
    text = re.sub(rf"(?m)^( *(?:- +)?(?:{_KEY})) ?：", r"\1: ", text)
    text = re.sub(rf"(?m)^( *(?:{_KEY}):)(?:\t+|(?=[^\s/:]))", r"\1 ", text)
    return re.sub(r"(?m)(?<=[:-] ) *[{[](?:.*[,，] *\n)*.*", _in_brackets, text)


def _in_brackets(match: re.Match[str]) -> str:
    mended = re.sub(rf"([{{,，]\s*(?:{_KEY}))：", r"\1: ", match[0])
    return re.sub(rf"，(?=\s*(?:{_KEY})(?:: |[],，]))", ", ", mended)


def _as_spaces(blanks: str) -> str:
    return blanks.replace("\xa0", " ").replace("\u3000", "  ")

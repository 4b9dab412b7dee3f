"""The layout of a file: its title, and the labels of a collection."""

import re
from collections.abc import Collection

from dfactor.errors import ParseError
from dfactor.formats.source import Source
from dfactor.formats.vocabulary import DERIVATION_LIKE, FUNCTIONS, canonical

_MAX_TITLE = 500
_LINE = re.compile(r"\s*+([^\n]*+)")
_WORD = re.compile(r"(?<!\\)\b[^\W\d_]{3,}")
_PROSE = re.compile(r"(?<!\\)\b[^\W\d_]{3,}[,:]? [^\W\d_]{2,}\b|\b[^\W\d_]{2,} [^\W\d_]{3,}")
_RULE = re.compile(r"[-=*_~]{3,}|sep=.|[,;\s]+")
_QUOTED = r"""(?:"(?P<label>[^"\n]{1,200})"|'(?P<other>[^'\n]{1,200})')"""
_PLAIN = r"(?P<label>[^\s:;,=*^+\\\[{'\"|-][^\n\t:;,=*^+\\\[{|]{0,200}?)(?P<other>)"
_BODY = r"[ \t]*+(?![*/^=;:,]|[-+]\s)(?=\S)"
# Each way to set a label off, and whether a single line is evidence enough for it.
_LABELS = [
    (re.compile(rf"^ *+{pattern}{_BODY}", re.M), alone)
    for pattern, alone in (
        (rf"{_QUOTED} *+[,:;|\t ]", True),
        (rf"{_PLAIN} *+:", True),
        (rf"{_PLAIN} *+(?:[|;]|,(?=\D))", True),
        (r"(?:\((?P<label>[\w.]*\d\w*)\)|\[(?P<other>[\w.]*\d\w*)\])[ \t]", False),
        (r"(?P<label>(?:\w[^\n\t*^=(]{0,200})?)(?P<other>)\t", False),
        (rf"{_PLAIN} *+,", False),
        (r"(?P<label>\d++(?:\.\d++)*+[.)]?|[A-Za-z]{2,}[-_. ]?\d[\w.]*+)(?P<other>) ", False),
    )
]
_HEADING = re.compile(
    r'(?:^|[\t;,|]) *"?((?:differential[ _])?(?:operators?|equations?|dop|ode))"? *(?:$|[\t;,|])',
    re.I | re.M,
)
_NAME_HEADING = re.compile(r"\s*(?:name|label|id)\s*", re.I)
_SENTENCE = re.compile(r"\b[^\W\d_]{4,}(?: [^\W\d_]{2,}){2}")
_QUOTES = re.compile(r"""\A\s*+(["'])(.*)\1[\s,;]*+\Z""", re.S)
_CALL = re.compile(r"restart|\w+[(\[]")


def _is_title(line: str, known: Collection[str]) -> bool:
    if _RULE.fullmatch(line.strip()):
        return True
    if len(line) > _MAX_TITLE or ":=" in line or re.match(r"\w+(?:\.<\w+>)?\s*=|\w+[(\[]", line):
        return False
    line = re.sub(r"(?<=\w\w)'s\b|(?<=s)' |\b\d[dD]\b|\b[dD]-(?=\w\w\w)", " ", line)
    words = [w for w in _WORD.findall(line) if w not in FUNCTIONS and canonical(w) == w]
    if not words or any(word in known for word in words):
        return False
    has_arithmetic = re.search(r"[*^+\\]|\s-|-\s", line)
    if _SENTENCE.search(line) and not re.search(r"[*^=\\:]", line):
        return True
    if DERIVATION_LIKE.search(line):
        return bool(_PROSE.search(line)) and not has_arithmetic and not re.search("[-=:',]", line)
    return bool(_PROSE.search(line)) or not re.search(r"[*^+\\]", line)


def without_title(source: Source, known: Collection[str]) -> tuple[Source, str | None]:
    """The text below its lines of prose, and the first of those."""
    title, position = None, 0
    while (match := _LINE.match(source.text, position)) and _is_title(match[1], known):
        if not (following := _LINE.match(source.text, match.end())) or not following[1]:
            break
        title, position = title or match[1].strip(), match.end()
    return (source.part(position, len(source.text)) if title else source), title


def _cells(text: str, position: int, separator: str) -> tuple[list[tuple[int, int]], int]:
    """The spans of the cells in one row, and where the next row starts."""
    cell, spans = re.compile(rf' *+(?:"((?:[^"]|"")*+)" *+|([^\n{separator}]*+))'), []
    while match := cell.match(text, position):
        spans.append(match.span(1 if match[1] is not None else 2))
        position = match.end() + 1
        if text[match.end() : position] != separator:
            break
    return spans, position


def table_parts(source: Source) -> list[tuple[str | None, Source | ParseError]] | None:
    """The rows of a table that has a column headed "operator".

    A row's label is in the column headed "name", "label" or "id", or else in the first other one.
    """
    text = source.text
    heading = _HEADING.search(text, 0, 4 * _MAX_TITLE)
    start = text.rfind("\n", 0, heading.start()) + 1 if heading else 0
    line = text[start:].partition("\n")[0] if heading else ""
    separator = next((c for c in "\t;,|" if c in line), None)
    if (
        not heading
        or not separator
        or re.search(r"[*^=+]", text[:start].replace("sep=", "") + line)
    ):
        return None
    header, position = _cells(text, start, separator)
    column = sum(end < heading.start(1) for _, end in header)
    named = [i for i, span in enumerate(header) if _NAME_HEADING.fullmatch(text, *span)]
    rows: list[tuple[str | None, Source | ParseError]] = []
    while position < len(text):
        cells, position = _cells(text, position, separator)
        filled = [i for i, span in enumerate(cells) if text[slice(*span)].strip(" \t-:")]
        if not filled:
            continue
        others = [i for i in filled if i != column and (i in named or not named)]
        names = [text[slice(*cells[i])].strip() for i in others]
        label = names[0][:200] if names else None
        if column >= len(cells) or filled[-1] >= len(header):
            message = f"this row has {len(cells)} cells, and the heading has {len(header)}"
            rows.append((label, source.error(message, cells[0][0])))
        else:
            rows.append((label, source.part(*cells[column])))
    if not (rows or DERIVATION_LIKE.search(line) or re.search(r"[\[{]", line)):
        raise source.error("this table has a heading, and no operator below it", start)
    return rows or None


def unquoted(source: Source) -> Source:
    match = _QUOTES.match(source.text)
    return source.part(*match.span(2)) if match and match[1] not in match[2] else source


def _is_plausible(labels: list[re.Match[str]], text: str, alone: bool) -> bool:
    first = labels[0]
    names = [(match["label"] or match["other"]).strip() for match in labels]
    line = text[first.end() :].partition("\n")[0]
    is_quoted = first[0].lstrip().startswith(("'", '"'))
    if text[: first.start()].strip() or not (alone or len(labels) > 1):
        return False
    if not is_quoted and (DERIVATION_LIKE.fullmatch(names[0]) or _CALL.match(names[0])):
        return False
    if not alone:  # every line needs one, and whole numbers must count upwards
        starts = {match.start() for match in labels}
        lines = [match.start() for match in re.finditer(r"^ *+[^\s+-]", text, re.M)]
        numbers = [
            int(name) for name in names if name.isascii() and name.isdigit() and len(name) < 9
        ]
        is_spaced = first[0].endswith(" ") and "\t" not in first[0]
        if not starts.issuperset(lines) or (is_spaced and numbers != sorted(set(numbers))):
            return False
        return len(set(names)) > 1 and not DERIVATION_LIKE.search(names[0])
    if is_quoted or first[0].rstrip().endswith(":"):
        return ":=" not in line or not names[0].isidentifier()
    is_operator = DERIVATION_LIKE.search(line) or line.lstrip("\"'")[:1] in "[{"
    return bool(is_operator) and not DERIVATION_LIKE.search(names[0]) and "(" not in names[0]


def labelled_parts(source: Source) -> list[tuple[str | None, Source]]:
    """Each label with the text up to the next one; or the whole text, if it has no labels."""
    text = source.text
    head = len(text) - len(text.lstrip())
    for pattern, alone in _LABELS:
        if not pattern.match(text, text.rfind("\n", 0, head) + 1):
            continue
        labels = list(pattern.finditer(text))
        if _is_plausible(labels, text, alone):
            ends = [*(match.start() for match in labels[1:]), len(text)]
            return [
                ((match["label"] or match["other"]).strip() or None, source.part(match.end(), end))
                for match, end in zip(labels, ends)
            ]
    return [(None, source)]

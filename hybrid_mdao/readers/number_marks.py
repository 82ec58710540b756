"""Whether a point or a comma in a number marks decimals or thousands."""

import re

OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {"point": ".", "comma": ","}
_EITHER_WAY = re.compile(r"(?m)^[-+]?[1-9]\d{0,2}[.,]\d{3}$")
# By decimal mark. In India, groups before the last have two digits.
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other}]\d{{2,3}})*[{other}]\d{{3}}([{mark}]\d*)?")
    for mark, other in OTHER_MARK.items()
}
_ONE_WAY = {
    mark: re.compile(
        rf"(?m)^[-+]?(?:(?![1-9]\d{{0,2}}[{mark}]\d{{3}}$)\d*[{mark}]\d+(?:[eE][-+]?\d+)? ?%?"
        rf"|\d+(?:[{other}]\d{{3}})+[{mark}]\d+|\d{{1,3}}(?:[{other}]\d{{2,3}})+[{other}]\d{{3}}"
        rf"|\d{{1,3}}(?:[ '\u00a0\u202f]\d{{3}})+[{mark}]\d+)$"
    )
    for mark, other in OTHER_MARK.items()
}


def shown_mark(lines: str) -> str | None:
    """The decimal mark of the numbers that can be read in one way only, as 1,5 can and 1,500 cannot.

    None if there are no such numbers, or if they disagree.
    """
    marks = [mark for mark, pattern in _ONE_WAY.items() if pattern.search(lines)]
    return marks[0] if len(marks) == 1 else None


def first_unclear(lines: str) -> str | None:
    """The first number like 1.250, which may be 1.25 or 1250."""
    match = _EITHER_WAY.search(lines)
    return match and match[0]


def mark_by_size(lines: str, largest: float | None) -> str | None:
    """The decimal mark that gives sensible sizes to a column's unclear numbers, if only one does.

    `largest` is the highest plausible magnitude of the quantity.
    """
    unclear = _EITHER_WAY.findall(lines)
    written = unclear[0][-4]
    if any(number[-4] != written for number in unclear):
        return None
    as_decimals = [abs(float(number.replace(",", "."))) for number in unclear]
    largest_integer = max(map(float, re.findall(r"(?m)^[-+]?(\d+)$", lines)), default=0)
    if largest_integer >= 1000 or (largest is not None and 1000 * max(as_decimals) > largest):
        return written
    # In 400, 750, 1.250 the mark appears just where the numbers pass a thousand.
    if largest_integer >= max(100, 10 * min(as_decimals)):
        return OTHER_MARK[written]
    return None


def looks_grouped(lines: str) -> bool:
    """Whether a column runs like 400, 750, 1.250.

    As a decimal beside integers, that would be written 1.25.
    """
    if shown_mark(lines) or not (unclear := first_unclear(lines)):
        return False
    keeps_zeros = any(number.endswith("0") for number in _EITHER_WAY.findall(lines))
    return keeps_zeros and mark_by_size(lines, None) == OTHER_MARK[unclear[-4]]


def with_decimal_points(cells: list[str], mark: str) -> list[str]:
    """Numbers with this decimal mark, as Python writes them."""
    grouping = OTHER_MARK[mark]
    if all(_GROUPED[mark].fullmatch(cell) for cell in cells if grouping in cell):
        cells = [cell.replace(grouping, "") for cell in cells]
    return re.sub(r"(?<=\d) (?=\d{3})", "", "\n".join(cells)).replace(",", ".").split("\n")

"""The column that `--column` names."""

from hydromon.messages import Message, joined, shortened
from hydromon.readers.cells.rows import Row, as_text
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import InputFile, quoted
from hydromon.readers.tables.asides import is_never_a_value


def listed(header: Row) -> Message:
    headings = [f"{at} {quoted(cell)}" for at, cell in enumerate(header.cells, 1) if cell != ""]
    return joined(", ", shortened(headings))


def chosen_column(file: InputFile, header: Row, taken: set[int]) -> int | None:
    given = file.options.column
    if given is None:
        return None
    found = _matches(given.strip(), [as_text(cell) for cell in header.cells])
    found = [at for at in found if at not in taken]
    if len(found) != 1:
        cause = Message(
            "--column %(given)s names no single column of values; give a heading or its number: "
            "%(headings)s",
            given=quoted(given),
            headings=listed(header),
        )
        raise file.refusal(cause, header.line)
    if is_never_a_value(heading := as_text(header.cells[found[0]])):
        cause = Message(
            "column %(label)s holds neither means nor totals of a known variable; if it does, "
            "change its heading",
            label=quoted(heading),
        )
        raise file.refusal(cause, header.line)
    return found[0]


def _matches(given: str, headings: list[str]) -> list[int]:
    """By the whole heading, else by number, else by some of its words."""
    if not key(given):
        return []
    if same := [at for at, heading in enumerate(headings) if key(heading) == key(given)]:
        return same
    if given.isascii() and given.isdigit() and len(given) < 6 and 1 <= int(given) <= len(headings):
        return [int(given) - 1]
    found = [at for at, heading in enumerate(headings) if set(words(given)) <= set(words(heading))]
    return [at for at in found if not is_never_a_value(headings[at])] or found

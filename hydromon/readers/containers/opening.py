"""From a file's bytes to its members, and from those to text or grids."""

from hydromon.messages import Message
from hydromon.readers.cells.grid import Grid, split
from hydromon.readers.cells.text import text_of
from hydromon.readers.containers.archives import Member, Unzipper
from hydromon.readers.containers.spreadsheets import is_office_file, sheets_in
from hydromon.readers.input_file import InputFile
from hydromon.readers.options import Limits, megabytes


def grids_in(content: bytes, file: InputFile) -> list[Grid]:
    """The cells of a text file, or of each sheet of a workbook."""
    members = members_of(content, file, Limits())
    if len(members) != 1 or members[0].fault:
        raise file.refusal(Message("this is a zip, or a damaged workbook; give the table itself"))
    if is_office_file(members[0].content):
        return sheets_in(members[0].content, file)
    return [split(text_in(members[0].content, file), file)]


def members_of(content: bytes, file: InputFile, limits: Limits) -> list[Member]:
    """Unzip everything before reading anything, so that a refusal comes quickly."""
    if len(content) > limits.max_file_bytes:
        most = megabytes(limits.max_file_bytes)
        raise file.over_limit(
            Message("the file is over the limit of %(most)s; split it", most=most)
        )
    return list(Unzipper(file, limits).members(str(file.name), content))


def text_in(content: bytes, file: InputFile) -> str:
    text = text_of(content)
    if text is None or text.startswith("%PDF"):
        raise file.nothing(Message("this is not text, a spreadsheet (xlsx, xls, ods) or a zip"))
    if not text.strip():
        raise file.nothing(Message("the file is empty"))
    return text

"""What a reply shows of a table, so that a person can say what its columns are."""

from app.contract.fields import Output


class PreviewColumn(Output):
    """A column, and what it is taken for."""

    key: str
    """What the parameter `column` calls it: its header, or its number such as `#3`."""
    header: str
    """Its header, cut short."""
    role: str
    """What it was recognised or mapped as; `ignore` if it is left out."""
    name: str | None
    """For a named role, the machine or resource."""
    unit: str | None
    """The unit that the header or the mapping names."""


class RoleChoice(Output):
    """Something that a column can be."""

    role: str
    """As the parameter `column` takes it."""
    label: str
    """For a person to read."""
    named: bool
    """Whether it takes a name, as in `stage1:Mill`."""
    timed: bool
    """Whether it takes a unit, as in `time (h)`."""


class SheetKind(Output):
    """Something that a sheet can hold."""

    kind: str
    """As the parameter `table` takes it."""
    label: str
    """For a person to read."""
    roles: list[RoleChoice]
    """What a column of such a sheet can be."""


class SheetPreview(Output):
    """The start of a sheet or file beside the table of jobs, and what it is taken for."""

    sheet: str
    """What the parameters `table` and `sheet` call it."""
    file: str | None
    """The file that it is in, where there are several."""
    kind: str
    """One of the preview's `kinds`; `ignore` if it is left out."""
    header_row: int
    """The row that is taken for the header."""
    columns: list[PreviewColumn]
    """The first columns that hold anything. Each key starts with the sheet's name and `!`."""
    rows: list[list[str]]
    """The first rows below the header, cut short, with a cell for each of `columns`."""


class Preview(Output):
    """The start of the table of jobs."""

    sheet: str | None
    """The sheet that is shown."""
    sheets: list[str]
    """The workbook's sheets, or those of all the files."""
    header_row: int
    """The row that is taken for the header."""
    columns: list[PreviewColumn]
    """The first columns that hold anything."""
    rows: list[list[str]]
    """The first rows below the header, cut short, with a cell for each of `columns`."""
    roles: list[RoleChoice]
    """What a column can be."""
    units: list[str]
    """Units to offer for a timed role."""
    file: str | None
    """The file that the shown sheet is in, where there are several."""
    kind: str
    """What the shown sheet holds: `orders`, one row a job, or `operations`, one row an operation."""
    others: list[SheetPreview]
    """The other sheets and files that hold anything, those with work first, as many as there is room for."""
    kinds: list[SheetKind]
    """What a sheet can hold. Empty where there is only one."""


class Choice(Output):
    """A possible answer."""

    value: str
    """The value of the question's `option`."""
    label: str
    """For a person to read."""


class Question(Output):
    """Something that the file does not say. It stays in the list once it is answered, unless by `column`."""

    option: str
    """The query parameter that answers it."""
    message: str
    """For a person to read."""
    subject: str | None
    """The work centre, column or role that it is about, if any."""
    answer: str | None
    """The value in force, given or assumed; `null` while it is open."""
    choices: list[Choice]
    """The possible answers."""


def question(
    option: str, message: str, choices: dict[str, str], answer: str | None, subject: str | None = None
) -> Question:
    listed = [Choice(value=value, label=label) for value, label in choices.items()]
    return Question(option=option, message=message, subject=subject, answer=answer, choices=listed)

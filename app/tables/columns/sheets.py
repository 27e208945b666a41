"""The layouts of a workbook's other sheets, and the names by which they are found."""

from app.tables.cells.names import fold
from app.tables.columns.job_roles import FAMILY
from app.tables.columns.layout import Layout, Role
from app.tables.units import plain

_START = Role("start", "from, von, beginn, début, inicio", timed=True)
_END = Role("end", "to, until, bis, ende, fin", timed=True)
_CALENDAR = Role("calendar", "kalender, calendrier, calendario")
_MACHINES = Role("machines", "machine")
_SEGMENTS = Layout(
    [*map(Role, ["job", "stage", "machine", "resources", "start_at", "end_at"]), _START, _END],
    [["job"], ["stage"], ["machine"], ["start"], ["end"]],
    "job, stage, machine, start, end",
)

LAYOUTS = {
    "resources": Layout(
        [Role("id", "resource, name"), Role("capacity"), _CALENDAR], [["id"], ["capacity"]], "id, capacity"
    ),
    "downtime": Layout(
        [Role("id", "equipment, name"), Role("machine"), Role("resource"), _START, _END, Role("units")],
        [["start"], ["end"]],
        "id, start, end, units",
    ),
    "settings": Layout([Role("setting", "name"), Role("value")], [["setting"], ["value"]], "setting, value"),
    "machines": Layout(
        [Role("id", "machine, name"), Role("stage"), FAMILY, _CALENDAR],
        [["id"], ["stage", "family", "calendar"]],
        "id, stage, family, calendar",
    ),
    "shifts": Layout(
        [_CALENDAR, Role("days", "day, weekdays, tage, jours, días"), _START, _END, Role("units")],
        [["start"], ["end"]],
        "calendar, days, start, end",
    ),
    "holidays": Layout(
        [_CALENDAR, Role("date", "day, holiday, from, start, datum, fecha"), Role("until", "to, end, bis")],
        [["date"]],
        "calendar, date",
    ),
    "setup_rules": Layout(
        [
            _MACHINES,
            Role("default", timed=True),
            Role("same_family", timed=True),
            Role("resources", "resource"),
        ],
        [["default", "same_family", "resources"]],
        "machines, default, same_family, resources",
    ),
    "setups": Layout(
        [
            _MACHINES,
            Role("from", "from family, von, de"),
            Role("to", "to family, family, nach, à, vers"),
            Role("time", "setup time, setup, duration, rüstzeit, zeit, temps, tiempo", timed=True),
        ],
        [["to"], ["time"]],
        "machines, from, to, time",
    ),
    "previous": _SEGMENTS,
    "previous_setups": _SEGMENTS,
}
# A sheet of another name is told apart by its header too, as many a workbook has a `Shifts` of its own.
BY_NAME_ALONE = ("resources", "downtime", "settings")


def kind_of(sheet_name: str) -> str | None:
    """There may be several sheets of set-ups, such as `setups mills` and `setups lathes`."""
    name = fold(plain(sheet_name))
    kind = next((kind for kind in LAYOUTS if fold(kind).removesuffix("s") == name.removesuffix("s")), None)
    return kind or ("setups" if name.startswith(("setup", "changeover", "rustmatrix", "rustzeit")) else None)

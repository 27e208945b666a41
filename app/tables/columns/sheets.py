"""The layouts of a workbook's other sheets, and the names by which they are found."""

from app.tables.cells.names import fold
from app.tables.columns.job_roles import FAMILY
from app.tables.columns.layout import Layout, Role
from app.tables.files.sheet import Sheet
from app.tables.units import plain

_START = Role("start", "from, von, beginn, début, inicio", timed=True)
_END = Role("end", "to, until, bis, ende, fin", timed=True)
_CALENDAR = Role("calendar", "kalender, calendrier, calendario")
_MACHINES = Role("machines", "machine")
_CENTRES = "work centre, work center, arbeitsplatz, poste de travail, poste de charge, centro de trabajo"
_MACHINE_IDS = (
    f"machine, machine id, machine no, maschine, workstation, workstation name, name, {_CENTRES},"
    "work centre id, work center id, work center no"
)
_GROUP = Role("group", f"{_CENTRES}, machine group, workstation type, gruppe", "Work centre of the machine")
_COUNT = Role(
    "count",
    "machines, number of machines, no of machines, machine count, parallel machines, job capacity,"
    "no of individual capacities, anzahl maschinen, maschinen, nombre de machines, máquinas, anzahl",
    "Number of machines",
)
_SETUP_LEFT = [
    Role("setup_job", label="Job that it is being set up for"),
    Role("setup_stage", label="Place of that job's operation"),
    Role("setup_left", label="Time that the set-up still takes", timed=True),
]
_DAYS = Role("days", "day, weekdays, tage, jours, días")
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
        [Role("id", _MACHINE_IDS), Role("stage"), FAMILY, _CALENDAR, _GROUP, _COUNT, *_SETUP_LEFT],
        [["id"], ["stage", "family", "calendar", "group", "count", "setup_job", "setup_left"]],
        "id, group, count, calendar",
    ),
    "shifts": Layout(
        [_CALENDAR, _DAYS, _START, _END, Role("units"), Role("dates")],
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
# Each setting, and where it goes in the request.
SETTING_PATHS = {
    "start": ("start",),
    "time_zone": ("zone",),
    **{name: (name,) for name in ("time_unit", "stage2_machines", "min_piece", "time_step", "form")},
    **{name: ("options", name) for name in ("objective", "algorithm", "seed", "time_limit")},
    **{name: ("previous", name) for name in ("elapsed", "freeze", "move_cost")},
}
SETTINGS = {"zone": "time_zone"} | {fold(name): name for name in SETTING_PATHS}
# Several sheets of these kinds add up.
REPEATABLE = ("setups", "machines", "downtime", "holidays")
ORDERS, OPERATIONS, ROUTINGS, LEFT_OUT = "orders", "operations", "routings", "ignore"
KINDS = {
    LEFT_OUT: "Left out",
    ORDERS: "Orders, one row each",
    OPERATIONS: "Operations of orders",
    ROUTINGS: "Routings of items",
    "machines": "Machines or work centres",
    "resources": "Resources",
    "shifts": "Shifts",
    "holidays": "Holidays",
    "downtime": "Downtime",
    "setup_rules": "Set-up rules",
    "setups": "Set-up times",
    "previous": "The plan in force",
    "previous_setups": "Set-ups of the plan in force",
    "settings": "Settings",
}
_BY_TITLE = {fold(kind).removesuffix("s"): kind for kind in LAYOUTS} | dict.fromkeys(
    ["workcentre", "workcenter", "workstation", "arbeitsplatze", "maschinen"], "machines"
)


def kind_of(sheet: Sheet) -> str | None:
    """By its name. There may be several sheets of set-ups, such as `setups mills` and `setups lathes`."""
    for title in titles(sheet):
        if kind := _BY_TITLE.get(title.removesuffix("s")):
            return kind
        if title.startswith(("setup", "changeover", "rustmatrix", "rustzeit")):
            return "setups"
    return None


def titles(sheet: Sheet) -> list[str]:
    return [fold(plain(title)) for title in sheet.titles or [sheet.name or ""]]

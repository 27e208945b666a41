"""The note that a workbook shows on each header."""

_WHEN = "A time since the start, or a date and time once the sheet 'settings' has a start and a time zone."
_CALENDAR = "Optional. A calendar of the sheet 'shifts'. Outside its shifts this is away."
_MACHINES = "One or more machines of either stage, such as: M1 + M2. Empty: all of stage 1."
_PIECE = {"job": "Optional: the plan in force, one row a piece. A new plan stays near it."}

NOTES: dict[str, dict[str, str]] = {
    "jobs": {
        "job": "One row a job, each with its own id.",
        "stage1": "Time of the whole job on this machine. Empty: it cannot run here. Add a column for each "
        "machine. For times per piece, write (min/pc) and add a column 'quantity'.",
        "stage2_time": "Time at stage 2. 0: the job skips stage 2.",
        "stage2": "Optional, in place of stage2_time: the time on this tester. Empty: it cannot test it.",
        "due": "Optional. When the job should have left the line. A date alone means the end of that day.",
        "weight": "Optional. What its lateness costs beside that of the others. Empty: 1.",
        "family": "Optional. What a machine must be set up for. Empty: the job is a family of its own.",
        "resources": "Optional. What the job holds at stage 1, one unit of each, such as: operator + crane",
        "demand": "Optional. Units of this resource at stage 1: 2, or by machine: M1:2 + M2:1",
        "release": f"Optional. The job cannot start earlier. {_WHEN}",
        "wait": "Optional. The least time between stage 1 and stage 2, as for cooling.",
        "preemptive": "Optional. no: stage 1 must not be interrupted.",
        "may_pause": "Optional. yes: it stays on one machine, but may stop for a break or the night.",
        "running_on": "Optional. The machine or tester that the job is on now and must finish on.",
        "stage1_done": "Optional. The share of stage 1 that is done already, such as 50%.",
        "stage2_done": "Optional. The share of the test that is done already.",
    },
    "machines": {
        "id": "Optional: more about a machine or a tester.",
        "stage": "1 or 2.",
        "family": "Optional. What it is set up for at the start.",
        "calendar": _CALENDAR,
    },
    "resources": {
        "id": "The name used in the jobs' resources.",
        "capacity": "How many there are at any moment.",
        "calendar": _CALENDAR,
    },
    "shifts": {
        "calendar": "One row a shift. The rows with the same name form a calendar, which repeats every week.",
        "days": "Such as mon-fri, or sat + sun. Empty: every day.",
        "start": "A time of day.",
        "end": "A time of day. One that is not after the start is on the next day.",
        "units": "Optional, for a resource: how many are there. Empty: all.",
    },
    "holidays": {
        "calendar": "Empty: every calendar.",
        "date": "The shifts that start on this day are dropped.",
        "until": "Optional. The last day of a longer closure.",
    },
    "downtime": {
        "machine": "A machine of either stage that is down.",
        "resource": "Or a resource that is away.",
        "start": _WHEN,
        "end": _WHEN,
        "units": "Optional, for a resource: how many are away. Empty: all.",
    },
    "setup_rules": {
        "machines": _MACHINES,
        "default": "The set-up between two families, where no other sheet has one.",
        "same_family": "The set-up between two jobs of one family.",
        "resources": "Optional. What a set-up holds while it runs, such as: setter",
    },
    "setups": {
        "machines": f"{_MACHINES} As in the sheet 'setup_rules', if they have a rule there.",
        "from": "The family that the machine turns from. Empty: any other.",
        "to": "The family that it turns to.",
        "time": "How long the set-up takes.",
    },
    "setup matrix": {
        "": "The machines. Each row is a family that they turn from, each column one they turn to."
    },
    "previous": _PIECE,
    "previous_setups": _PIECE,
    "settings": {
        "setting": "Each is optional.",
        "value": "start: 2027-03-01 06:00\ntime_zone: Europe/Berlin\ntime_unit: second, minute or hour\n"
        "stage2_machines: tester 1 + tester 2\nmin_piece: the least work in a piece of a job\n"
        "time_step: starts and ends are multiples of it\nobjective: tardiness or makespan",
    },
}

"""The note that a workbook shows on each header."""

_WHEN = "A time since the start, or a date and time once the sheet 'settings' has a start and a time zone."
_CALENDAR = "Optional. A calendar of the sheet 'shifts'. Outside its shifts this is away."
_MACHINES = "One or more machines or groups, such as: M1 + M2. Empty: all but those of stage 2."
_PIECE = {"job": "Optional: the plan in force, one row a piece. A new plan stays near it."}
_OF_AN_OPERATION = {
    "operation": "Its number, which gives the sequence. Rows with the same number are alternatives.",
    "operation_name": "Optional. What charts and lists call it.",
    "machine": "A machine, or a work centre of the sheet 'machines', of which any machine will do.",
    "setup_time": "Optional. Added once, whatever ran before. For set-ups by family, use the sheet 'setups'.",
    "resources": "Optional. What the operation holds, one unit of each, such as: operator + crane",
    "demand": "Optional. Units of this resource: 2, or by machine: M1:2 + M2:1",
    "wait": "Optional. The least time before the job's next operation, as for cooling.",
    "family": "Optional. What the machine must be set up for. Empty: the job's family.",
    "preemptive": "Optional. yes: it may be interrupted, and go on at another machine.",
    "may_pause": "Optional. no: it must not stop for a break or the night.",
}

NOTES: dict[str, dict[str, str]] = {
    "jobs": {
        "job": "One row a job, each with its own id.",
        "item": "The job follows this item's rows in 'routings', unless it has rows in 'operations'.",
        "quantity": "The number of pieces. Times per piece are multiplied by it.",
        "customer": "Optional. It appears in the dispatch list.",
        "attribute": "Optional. It appears in the dispatch list. Add a column for each, up to 20 a job.",
        "after": "Optional. The jobs that must have ended before this one starts, such as: 001 + 002",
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
    "routings": _OF_AN_OPERATION
    | {
        "item": "One row an operation of this item. An item that no job has is passed over.",
        "time": "The time for one piece. For times of the whole job, write (min/job) in the header.",
    },
    "operations": _OF_AN_OPERATION
    | {
        "job": "One row an operation, for a job that has a routing of its own or is under way.",
        "time": "The time of the whole operation on this machine. 0 skips it.",
        "done": "Optional. The share that is done, such as 50%. The operations before it are then done.",
        "running_on": "Optional. The machine that it is on now and must finish on.",
        "pin_machine": "Optional. It must run on this one of its machines.",
        "pin_start": f"Optional, with pin_machine: when it is to start. {_WHEN}",
    },
    "machines": {
        "id": "A machine or a work centre.",
        "count": "Optional. The number of like machines in this work centre. Empty: 1.",
        "group": "Optional. The work centre of this machine, where its machines differ.",
        "stage": "Optional. 2 for a tester of a line of two stages, else 1.",
        "family": "Optional. What it is set up for at the start.",
        "setup_job": "Optional. The job that a set-up under way is for. The family is already the new one.",
        "setup_stage": "With setup_job: the place of the operation in that job, from 1.",
        "setup_left": "With setup_job: the time that the set-up still takes. 0: it is done.",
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
        "dates": "Optional, in place of days: only on these, holiday or not, such as 2027-03-06 + 2027-03-13",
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
        "time_step: starts and ends are multiples of it\nobjective: tardiness or makespan\n"
        "form: operations, so that jobs of two operations are not made two stages",
    },
}

"""The flags that say how to read a table. Each `dest` is a field of `TableOptions`."""

from typing import Any

TABLE_FLAGS: dict[str, dict[str, Any]] = {
    "--capacity": {
        "dest": "capacities",
        "action": "append",
        "metavar": "NAME:N",
        "help": "units of a resource; repeatable",
    },
    "--stage2-machine": {
        "dest": "stage2_machines",
        "action": "append",
        "metavar": "ID",
        "help": "a stage-2 machine; repeatable",
    },
    "--start": {"dest": "start", "metavar": "WHEN", "help": "the date and time of time 0"},
    "--time-zone": {
        "dest": "time_zone",
        "metavar": "ZONE",
        "help": "of clock times read and shown, such as Europe/Warsaw",
    },
    "--time-unit": {"dest": "time_unit", "choices": ["second", "minute", "hour"], "help": "of plain numbers"},
    "--decimal": {
        "dest": "decimal",
        "choices": ["point", "comma"],
        "help": "the decimal mark, which settles 1,234; also that of --csv",
    },
    "--date-order": {"dest": "date_order", "choices": ["dmy", "mdy", "ymd"], "help": "settles 03/04/2027"},
    "--encoding": {
        "dest": "encoding",
        "metavar": "NAME",
        "help": "the code page of a CSV file, such as cp1250",
    },
    "--sheet": {"dest": "sheet", "metavar": "NAME", "help": "the workbook's sheet of jobs"},
    "--column": {
        "dest": "columns",
        "action": "append",
        "metavar": "HEADER=ROLE",
        "help": "what a column is, such as Auftrag=job or 'Zeit=time (h/pc)'; repeatable",
    },
    "--header-row": {
        "dest": "header_row",
        "type": int,
        "metavar": "N",
        "help": "the row that heads the jobs",
    },
    "--times-per": {"dest": "times_per", "choices": ["piece", "job"], "help": "of times beside a quantity"},
    "--priority": {"dest": "priority", "choices": ["low_first", "high_first"], "help": "which end is urgent"},
    "--stage": {
        "dest": "stages",
        "action": "append",
        "metavar": "CENTRE:STAGE",
        "help": "a work centre's stage: 1, 2, wait or none; repeatable",
    },
    "--form": {"dest": "form", "choices": ["operations", "short"], "help": "how the jobs are written"},
    "--work-centres": {
        "dest": "work_centres",
        "choices": ["steps", "alternatives"],
        "help": "how a job passes them, where no column of operations says",
    },
    "--setup": {
        "dest": "setup",
        "choices": ["added", "included"],
        "help": "whether a time has the set-up in it",
    },
    "--table": {
        "dest": "tables",
        "action": "append",
        "metavar": "SHEET:KIND",
        "help": "what a sheet or file holds, such as export.csv:routings; repeatable",
    },
}

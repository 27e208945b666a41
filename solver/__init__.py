"""Schedules jobs with any routing on machines that share resources, with a proof of how good the plan is."""

from solver.advancing.remaining import advance
from solver.api import ALGORITHMS, compare, solve, validate
from solver.explaining.lateness import Delay, Explanation, explain
from solver.model.errors import Fault, InvalidInputError, NoPlanFoundError, OutOfTimeError, SolverError
from solver.model.generate import generate
from solver.model.instance import Instance
from solver.model.limits import SAFETY_CAP
from solver.model.line import (
    Calendar,
    Job,
    Lost,
    Machine,
    Operation,
    Pin,
    Previous,
    Progress,
    Resource,
    Segment,
    SetupLeft,
    SetupRule,
    Shift,
    Window,
)
from solver.model.previous import Changes
from solver.model.result import (
    Bottleneck,
    Comparison,
    PaperBounds,
    PlanWarning,
    Result,
    Tardiness,
    Verdict,
    Violation,
)
from solver.model.schedule import JobSummary, Schedule, Utilization
from solver.model.zones import load_zone
from solver.promising.offers import Offer, Promise, promise
from solver.scenarios.trials import Scenario, WhatIf, what_if
from solver.search.warm_up import warm_up

__all__ = [
    "ALGORITHMS",
    "SAFETY_CAP",
    "Bottleneck",
    "Calendar",
    "Changes",
    "Comparison",
    "Delay",
    "Explanation",
    "Fault",
    "Instance",
    "InvalidInputError",
    "Job",
    "JobSummary",
    "Lost",
    "Machine",
    "NoPlanFoundError",
    "Offer",
    "Operation",
    "OutOfTimeError",
    "PaperBounds",
    "Pin",
    "PlanWarning",
    "Previous",
    "Progress",
    "Promise",
    "Resource",
    "Result",
    "Scenario",
    "Schedule",
    "Segment",
    "SetupLeft",
    "SetupRule",
    "Shift",
    "SolverError",
    "Tardiness",
    "Utilization",
    "Verdict",
    "Violation",
    "WhatIf",
    "Window",
    "advance",
    "compare",
    "explain",
    "generate",
    "load_zone",
    "promise",
    "solve",
    "validate",
    "warm_up",
    "what_if",
]

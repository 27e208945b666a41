"""A schedule for people: as a Gantt chart, or as a table for a spreadsheet."""

from app.export.dispatch_list import segments_csv
from app.export.gantt import gantt_svg

__all__ = ["gantt_svg", "segments_csv"]

"""The instance as arrays: ids to indices, calendars unrolled, times rounded, and the way back."""

"""Where a plan's time goes, and why its late jobs are late."""

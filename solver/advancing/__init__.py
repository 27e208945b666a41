"""The state of the floor at a later time: by the plan, and by what is reported to have gone otherwise."""

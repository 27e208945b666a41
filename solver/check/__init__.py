"""The judge of a schedule. It knows only the model, so it shares no mistake with what builds one."""

"""The flowshop service and command line."""

"""What each rule reads, in a module for each file of `rules/`."""

from scenario_dispatch.workflow.steps import dispatch, figures, fit, read, report, tables

__all__ = ["dispatch", "figures", "fit", "read", "report", "tables"]

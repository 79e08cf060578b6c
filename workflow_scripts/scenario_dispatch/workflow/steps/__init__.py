"""What each rule reads, in a module for each file of `rules/`."""

from scenario_dispatch.workflow.steps import commit, dispatch, figures, fit, read, report, tables

__all__ = ["commit", "dispatch", "figures", "fit", "read", "report", "tables"]

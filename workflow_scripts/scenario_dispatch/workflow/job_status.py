"""Released profiles call this module as their status command."""

from scenario_dispatch.workflow.cluster.schedulers import status

if __name__ == "__main__":
    status()

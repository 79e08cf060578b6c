"""Place one strategy's nodes, for one fit and N."""

from scenario_dispatch.common.records import load, save
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.by_name import rule_for
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import NodeSettings


def main(job: Job, nodes: NodeSettings) -> None:
    errors = load(job.input.model, ErrorModel).at(0)
    size = int(job.wildcards.size)
    rule = rule_for(nodes.module, errors.df, errors.dimension, size, **nodes.options)
    save(job.output.nodes, rule)


if __name__ == "__main__":
    run(main, globals())

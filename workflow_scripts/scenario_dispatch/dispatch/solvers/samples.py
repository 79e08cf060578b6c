"""A few intervals as the merit order solved them, which HiGHS solves again in the audit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.strategies.outcomes import Outcomes


@dataclass(frozen=True)
class Sample:
    """One interval of one replication."""

    index: int  # in the window
    previous_mw: Floats  # (units,)
    offer: Offer  # of the balancers; it has no step without balancing
    outcomes: Outcomes
    optimum_per_hour: float  # with the tie-break and any bids


@dataclass(frozen=True)
class StoredSamples:
    """Samples as arrays, which can be saved. Their scenarios are stacked, because N may vary."""

    index: Ints
    previous_mw: Floats
    offer: Offer  # with a row for each sample
    optimum_per_hour: Floats
    size: Ints  # each sample's number of scenarios
    outcomes: Outcomes

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> "StoredSamples":
        def stacked(arrays: list[Floats]) -> Floats:
            return np.concatenate(arrays) if arrays else np.zeros(0)

        return cls(
            index=np.array([sample.index for sample in samples], np.int64),
            previous_mw=np.array([sample.previous_mw for sample in samples]),
            offer=Offer(
                stacked([sample.offer.lower_mw for sample in samples]),
                stacked([sample.offer.upper_mw for sample in samples]),
                stacked([sample.offer.price_per_mwh for sample in samples]),
            ),
            optimum_per_hour=np.array([sample.optimum_per_hour for sample in samples]),
            size=np.array([len(sample.outcomes.weights) for sample in samples], np.int64),
            outcomes=Outcomes(
                stacked([sample.outcomes.available_mw for sample in samples]),
                stacked([sample.outcomes.load_error_mw for sample in samples]),
                stacked([sample.outcomes.weights for sample in samples]),
            ),
        )

    def samples(self) -> list[Sample]:
        starts = self.size.cumsum() - self.size
        return [
            Sample(
                index=int(self.index[i]),
                previous_mw=self.previous_mw[i],
                offer=self.offer.of_replication(i),
                outcomes=self.outcomes.pick(start + np.arange(self.size[i])),
                optimum_per_hour=float(self.optimum_per_hour[i]),
            )
            for i, start in enumerate(starts)
        ]

# The default week with each unit's cost curve in real time, beside one average cost a unit.
study: segments
system: {cost_curves: segments}
variants:
  average: {system: {cost_curves: average}}

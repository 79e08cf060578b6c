import numpy as np

import scenario_dispatch as sd


def three_quantiles(interval: sd.Interval, rng: np.random.Generator) -> sd.Scenarios:
    errors_mw = interval.errors.quantile([0.01, 0.05, 0.5])
    return sd.Scenarios(errors_mw, weights=np.array([0.02, 0.08, 0.9]))


system, wind = sd.read_system(), sd.read_wind()
window = sd.make_window(system, wind, "2020-07-08", days=1)
model = sd.make_error_model(window, "fixed")
run = sd.simulate(window, model, three_quantiles, sd.Costs())
print(f"${run.total_cost:,.0f}, {run.unserved_mw.sum() * window.hours:.1f} MWh unserved")

rival = sd.simulate(window, model, sd.make_strategy("bq", 20))
print((run.to_frame() - rival.to_frame())[["first_stage_cost", "second_stage_cost"]].sum())

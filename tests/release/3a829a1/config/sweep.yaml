# A variant overrides any setting, and shares with the base study whatever it leaves unchanged.
study: sweep
replications: 3
variants:
  loss-of-load-300: {costs: {loss_of_load: 300}}
  loss-of-load-10000: {costs: {loss_of_load: 10000}}
  wind-doubled: {wind: {scale: 2}}
  length-scale-1: {bq: {length_scale: 1}}
  length-scale-4: {bq: {length_scale: 4}}

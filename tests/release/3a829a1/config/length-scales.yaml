# The paper's cells over the year, with four length scales for BQ's kernel. The default is 2.
#   scenario-dispatch --cores 8 --configfile config/year.yaml config/length-scales.yaml
study: length-scales
replications: 5
baselines: [perfect]
variants:
  scale-1: {bq: {length_scale: 1}}
  scale-4: {bq: {length_scale: 4}}
  scale-8: {bq: {length_scale: 8}}

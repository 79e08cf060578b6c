# IS against BQ on the default week, with and without reserves, at the same defensive shares.
study: defensive-share
strategies: [is, bq]
scenarios: [5, 20]
baselines: [perfect]
replications: 3
is: {defensive_share: 0}
variants:
  share-half: {is: {defensive_share: 0.5}}
  reserves: {costs: {reserve: 5}}
  reserves-share-half: {costs: {reserve: 5}, is: {defensive_share: 0.5}}

"""Running on a cluster: what to request for each job, and the state of submitted jobs."""

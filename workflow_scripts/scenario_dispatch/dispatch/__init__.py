"""The two-stage dispatch: its model, solvers, settlement and simulation."""

"""The two-stage dispatch: its model, warm solver, settlement and simulation."""

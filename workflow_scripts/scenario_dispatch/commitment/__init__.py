"""The day-ahead schedule, which only sets each interval's limits and costs."""

"""The day-ahead schedule. It affects the dispatch only through the units' limits and costs."""

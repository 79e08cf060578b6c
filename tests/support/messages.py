"""Without balancing, intervals of 30 minutes or more always get the warning about the lead."""

LEAD = "The lead is over 15 minutes"


def other_messages(caplog):
    return [message for message in caplog.messages if not message.startswith(LEAD)]


def warns_only_of_the_lead(output):
    return output.count("Warning") == output.count(f"Warning: {LEAD}") == 1

"""Print the config's JSON schema, which editors use to complete and check config files."""

import json
from typing import Any

from scenario_dispatch.workflow.settings.config import Config

# pydantic leaves a limit under its own name where the field also has a validator.
_LIMITS = {
    "ge": "minimum",
    "gt": "exclusiveMinimum",
    "lt": "exclusiveMaximum",
    "le": "maximum",
    "multiple_of": "multipleOf",
}


def schema() -> Any:
    return json.loads(
        json.dumps(Config.model_json_schema()),
        object_hook=lambda part: {_LIMITS.get(name, name): value for name, value in part.items()},
    )


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2))

"""Print the config's JSON schema, which editors use to complete and check config files."""

import json

from scenario_dispatch.workflow.config import Config

if __name__ == "__main__":
    print(json.dumps(Config.model_json_schema(), indent=2))

"""Call one step: python -m barrier.experiments.workflow.step MODULE:FUNCTION ARGUMENTS_JSON OUTPUT..."""

import json
import logging
import pkgutil
import sys


def main(function: str, arguments: str, *outputs: str) -> None:
    log = logging.getLogger("barrier")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    try:
        pkgutil.resolve_name(f"barrier.{function}")(*outputs, **json.loads(arguments))
    except ValueError as error:
        sys.exit(f"error: {error}")
    log.info("wrote %s", ", ".join(outputs))


if __name__ == "__main__":
    main(*sys.argv[1:])

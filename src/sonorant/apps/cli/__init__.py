"""The `sonorant` command. Nothing heavy is imported until a command needs it."""

from collections.abc import Sequence

from sonorant.apps import process
from sonorant.apps.cli.arguments import parse_arguments


def main() -> int:
    return process.main(_run_command)


def _script() -> int:
    return process.as_whole_process(_run_command)


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    return process.run(arguments, _run_command)


def _run_command(arguments: Sequence[str]) -> None:
    options = parse_arguments(arguments)
    options.run(options)

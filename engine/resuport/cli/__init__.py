"""The `resuport` command. Start at `application.py`.

Nothing slow is imported here, so that Ctrl-C is handled from the start.
"""

import gc
import signal


def run(arguments: list[str]) -> None:
    """Run one command. It always ends in SystemExit."""
    from resuport.cli.application import run_subcommand

    run_subcommand(arguments)


def main() -> None:
    """Run the command of this process."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # While the program loads there is nothing to clean up, so Ctrl-C just ends it.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Garbage collection during the imports would take a tenth of the time of a short run.
    gc.set_threshold(200_000)
    from resuport.cli.application import run_process

    run_process()

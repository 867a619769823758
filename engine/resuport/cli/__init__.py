"""The `resuport` command. Nothing slow is imported here, so that Ctrl-C is in hand at once."""

import gc
import signal


def run(arguments: list[str]) -> None:
    """Run one command. It always ends in SystemExit."""
    from resuport.cli.application import run_subcommand

    run_subcommand(arguments)


def main() -> None:
    """Run the command of this process."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # While the program loads there is nothing to clean up, and no cause for a traceback.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Garbage collections among the imports would cost a short run a tenth of its time.
    gc.set_threshold(200_000)
    from resuport.cli.application import run_process

    run_process()

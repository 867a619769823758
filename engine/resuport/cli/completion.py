"""`resuport completion`."""

from __future__ import annotations

import click

from resuport.cli.console import show_text


@click.command("completion", short_help="Print the script that lets a shell complete commands.")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"], case_sensitive=False))
@click.pass_context
def command(ctx: click.Context, shell: str) -> None:
    """Print the script that lets a shell complete options, and the names in a source.

    \b
    bash, in ~/.bashrc:  eval "$(resuport completion bash)"
    zsh, in ~/.zshrc:    eval "$(resuport completion zsh)"
    fish, once:          resuport completion fish > ~/.config/fish/completions/resuport.fish
    """
    from click.shell_completion import BashComplete, FishComplete, ZshComplete

    kinds = {"bash": BashComplete, "zsh": ZshComplete, "fish": FishComplete}
    completer = kinds[shell](ctx.find_root().command, {}, "resuport", "_RESUPORT_COMPLETE")
    # Click's script for fish would cut a suggestion such as DEPL,SIGM_NOEU at its comma.
    script = completer.source().replace('string split ","', 'string split --max 1 ","')
    show_text(script + "\n")

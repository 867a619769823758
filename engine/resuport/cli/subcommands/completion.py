"""`resuport completion`: print the completion script of a shell."""

from __future__ import annotations

import click

from resuport.cli.reporting.console import show_text

# Bash cuts a word at each : @ and =, and click's own script passes the pieces on as words.
_BASH = r"""_resuport_completion() {
    local rest=${COMP_LINE:0:COMP_POINT} words=() index piece
    for ((index = 0; index <= COMP_CWORD; index++)); do
        if [[ $index == 0 || $rest == [[:space:]]* ]]; then
            words+=("")
            rest=${rest#"${rest%%[![:space:]]*}"}
        fi
        piece=${rest:0:${#COMP_WORDS[index]}}
        words[${#words[@]} - 1]+=$piece
        rest=${rest:${#piece}}
    done

    local last=$((${#words[@]} - 1))
    local typed=${words[last]#--*=}
    local kept=$((${#typed} - ${#2})) answer kind value
    answer=$(COMP_WORDS="${words[*]}" COMP_CWORD=$last _RESUPORT_COMPLETE=bash_complete $1)
    COMPREPLY=()
    while IFS=, read -r kind value; do
        case $kind in
            dir) compopt -o dirnames ;;
            file) compopt -o default ;;
            plain) COMPREPLY+=("${value:kept}") ;;
        esac
        if [[ $kind == plain && $value == *: ]]; then
            compopt -o nospace
        fi
    done <<< "$answer"
}
complete -o nosort -F _resuport_completion resuport 2> /dev/null ||
    complete -F _resuport_completion resuport
"""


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
    if shell == "bash":
        show_text(_BASH)
        return
    from click.shell_completion import FishComplete, ZshComplete

    kinds = {"zsh": ZshComplete, "fish": FishComplete}
    completer = kinds[shell](ctx.find_root().command, {}, "resuport", "_RESUPORT_COMPLETE")
    # Click's script for fish would cut a suggestion such as DEPL,SIGM_NOEU at its comma.
    script = completer.source().replace('string split ","', 'string split --max 1 ","')
    show_text(script + "\n")

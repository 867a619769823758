"""Command files, for the wizard. They are slow to import, and its window shows without them."""

from resuport.commands.command_writer import as_impr_resu
from resuport.commands.opening import OpenedStudy, StartingPoint, open_commands
from resuport.frontend.pasting import pasted_call

__all__ = ["OpenedStudy", "StartingPoint", "as_impr_resu", "open_commands", "pasted_call"]

"""How a universal file is recognised."""

from resuport.formats.reader_declaration import Reader
from resuport.messages import say

# A line with only -1, then one with a dataset's number. Doubled line ends put blank lines between.
_DATASET_START = r"^[ \t]*-1[ \t]*(?:%.*)?\n(?:[ \t]*\n){0,8}[ \t]*\d{1,6}b?(?![\w.])"

READER = Reader(
    title="I-DEAS",
    noun=say("an I-DEAS universal file"),
    suffixes=(".unv", ".uff", ".msup"),
    module="resuport.formats.ideas.reader",
    recognise=lambda head: head.find(_DATASET_START),
)

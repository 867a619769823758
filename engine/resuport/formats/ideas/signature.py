"""How a universal file is recognised."""

from resuport.formats.reading import Reader
from resuport.messages import say

_DATASET_START = r"^[ \t]{0,4}-1[ \t]*\n[ \t]*\d+b?\b"

READER = Reader(
    title="I-DEAS",
    noun=say("an I-DEAS universal file"),
    suffixes=(".unv", ".uff", ".msup"),
    module="resuport.formats.ideas.reader",
    recognise=lambda head: head.find(_DATASET_START),
)

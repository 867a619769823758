"""How the results and the input decks of CalculiX are recognised."""

from resuport.formats.reader_declaration import Reader
from resuport.messages import say

_KEYWORDS = "HEADING|INCLUDE|NODE|ELEMENT|NSET|ELSET|MATERIAL|STEP|BOUNDARY|TEMPERATURE"
_KEYWORD_LINE = rf"^[ \t]*\*[ \t]*({_KEYWORDS})[ \t]*(,|$)"
_RESULT_LINE = r"\A\s*1C|^    1U[A-Z]|^    2C( |$)|^  100CL"

DECK_READER = Reader(
    title=say("CalculiX input deck"),
    noun=say("a CalculiX input deck"),
    suffixes=(".inp",),
    module="resuport.formats.calculix.deck_reader",
    recognise=lambda head: head.find(_KEYWORD_LINE),
)

RESULT_READER = Reader(
    title=say("CalculiX result"),
    noun=say("a CalculiX result"),
    suffixes=(".frd",),
    module="resuport.formats.calculix.result_reader",
    recognise=lambda head: head.find(_RESULT_LINE),
    companion=DECK_READER,
)

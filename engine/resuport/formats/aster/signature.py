"""How a Code_Aster mesh is recognised."""

from resuport.formats.reader_declaration import Reader
from resuport.messages import say

_KEYWORD = r"^[ \t]*(TITRE|COOR_[123]D|FINSF)\b"

READER = Reader(
    title=say("Code_Aster mesh"),
    noun=say("a Code_Aster mesh"),
    suffixes=(".mail",),
    module="resuport.formats.aster.reader",
    recognise=lambda head: head.find(_KEYWORD),
)

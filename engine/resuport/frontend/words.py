"""Messages and their translation, and names and numbers as people type them."""

from resuport.messages import as_sentence, joined, listed, say, say_count, translate
from resuport.model.naming import one_line
from resuport.model.quantities import meaning
from resuport.planning.lookup import matches
from resuport.planning.steps import real_number

__all__ = [
    "as_sentence",
    "joined",
    "listed",
    "matches",
    "meaning",
    "one_line",
    "real_number",
    "say",
    "say_count",
    "translate",
]

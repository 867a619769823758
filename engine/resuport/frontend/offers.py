"""What the pages offer: fields to compute, curves over the steps, and programs to write for."""

from resuport.planning.derivations import Derivation
from resuport.viewing.fields import computable

__all__ = ["Derivation", "computable"]

"""The one table of methods. Nothing outside a method's folder knows its type."""

from latdist.methods import cones
from latdist.methods.fourier import halving, modular, ring
from latdist.methods.search import branching
from latdist.methods.sweep import histogram, sparse

METHODS = {
    each.METHOD.name: each.METHOD
    for each in (histogram, ring, modular, halving, cones, sparse, branching)
}
"""In the order in which they make their offers. An early cheap one spares pricing the rest."""

CHOICES = ("auto", *METHODS)

"""The one table of methods. Nothing outside a family's folder knows more of it than this."""

from latdist.methods import cones
from latdist.methods.fourier import halving, modular, ring
from latdist.methods.search import branching
from latdist.methods.sweep import histogram, sparse

METHODS = {
    each.METHOD.name: each.METHOD
    for each in (histogram, ring, modular, halving, cones, sparse, branching)
}
"""In the order in which they propose candidates. An early cheap one spares asking the rest."""

CHOICES = ("auto", *METHODS)

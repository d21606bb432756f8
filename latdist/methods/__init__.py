"""The table of methods, through which the rest of latdist reaches them."""

from latdist.methods import cones
from latdist.methods.cones import triangulation
from latdist.methods.fourier import halving, modular, ring
from latdist.methods.search import branching
from latdist.methods.sweep import histogram, sparse

METHODS = {
    each.METHOD.name: each.METHOD
    for each in (histogram, ring, modular, halving, cones, triangulation, sparse, branching)
}
"""In the order in which they are asked for candidates, after any that call themselves likely. An
early cheap candidate spares asking the rest."""

CHOICES = ("auto", *METHODS)

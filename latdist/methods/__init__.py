"""The one table of methods. Nothing outside a method's folder knows its type."""

from latdist.methods import cones, halving, modular, ring, sparse

METHODS = {
    each.name: each
    for each in (ring.METHOD, modular.METHOD, halving.METHOD, cones.METHOD, sparse.METHOD)
}
"""In the order in which they make their offers. An early cheap one spares pricing the rest."""

CHOICES = ("auto", *METHODS)

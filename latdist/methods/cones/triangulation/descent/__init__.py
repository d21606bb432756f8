"""Bruns and Ichim's descent through the faces. In lattice measure,

    volume(F) = Σ height(v, G) / degree(v) · volume(G)

over the facets G of F that miss one vertex v. It goes down a dimension at a time and merges equal
faces, as a sweep merges states. On an order polytope that is the usual recursion over the ideals.

Cost: the faces that it meets, each with its vertices. It needs both the vertices and the facets.
"""

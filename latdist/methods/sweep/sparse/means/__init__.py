"""Every variable's sum, from one pass forward through a sweep's layers and one back:

    Σ x_l = Σ over step l's moves  (ways to its old state) · x · w^x · (ways on from its new one)

Cost: about three sweeps, and all the layers, which go to disk past the memory limit.
"""

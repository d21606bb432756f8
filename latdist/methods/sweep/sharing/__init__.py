"""One sweep on many workers. A sweep is linear in its layer, so any split gives the right sum:

    sweep(layer) = Σ sweep(shard)

The split only decides how much merging is lost. A few steps leave some function of the key
unchanged, so states that differ in it cannot merge during them. Dealt by that function, the shards
each take a *round* of those steps alone and lose nothing; then they are dealt again, as in Jensen's
parallel transfer matrix. Cost: the sweep's own, and moving most of a layer once for each round.

    dealing.py   which shard a state goes to
    scout.py     how long each round is, and its dealing, from a sample of the keys
    turns.py     what a worker does
    run.py       the rounds, their saving, and going back to a saved one after a loss
"""

from collections.abc import Sequence

from latdist.methods.sweep.layers import Stepper
from latdist.methods.sweep.run import SweepRun
from latdist.support import pacing


def run_of(stepper: Stepper, milestones: Sequence[int]) -> SweepRun:
    """Whether the sweep is shared is for whoever runs its chunk to say."""
    if (crew := pacing.current().crew) is None:
        return SweepRun(stepper, milestones)
    from latdist.methods.sweep.sharing.run import SharedRun

    return SharedRun(stepper, crew, milestones)

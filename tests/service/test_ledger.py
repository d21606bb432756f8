"""Handing out chunks."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import plan_of

import latdist
from latdist import merge
from latdist.partition import Chunk, even_chunk
from latdist.service.execution.ledger import Ledger


@given(st.none() | st.integers(1, 200), st.integers(1, 64), st.randoms(use_true_random=False))
def test_the_ledger_hands_out_each_index_once_despite_losses(chunks, slots, rng):
    plan = LEDGER_PLAN
    finished = [
        even_chunk(plan.size, 9, plan.size * n // 9) for n in range(9) if rng.random() < 0.3
    ]
    sums = [merge.add(merge.PartialSum((chunk,)) for chunk in finished)]
    ledger, losses = Ledger(plan, sums[0].ranges, chunks), 5
    while not ledger.exhausted:
        chunk = ledger.take(slots)
        if losses and rng.random() < 0.2:
            ledger.give_back(chunk)
            losses -= 1
        else:
            ledger.note_finished(chunk)
            ledger.note_timing(ledger.work(chunk), ledger.work(chunk) * rng.uniform(0.1, 10))
            sums.append(merge.PartialSum((chunk,)))
    assert merge.add(sums).ranges == (Chunk(0, plan.size),)


LEDGER_PLAN = plan_of(latdist.tables(rows=[25] * 10, cols=[25] * 10), verify=True)


@pytest.mark.parametrize("pace", [0.05, 1, 20])
def test_chunks_are_sized_from_measured_speed(pace):
    ledger = Ledger(plan_of(latdist.tables(rows=[60] * 13, cols=[60] * 13), method="modular"))
    for _ in range(30):
        chunk = ledger.take(slots=4)
        ledger.note_finished(chunk)
        ledger.note_timing(ledger.work(chunk), pace * ledger.work(chunk))
    assert 2 < pace * ledger.work(chunk) < 8

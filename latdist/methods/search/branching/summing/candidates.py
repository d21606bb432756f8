"""The candidates of the search, for each aim."""

from latdist.methods.search.branching.caching import idle, points
from latdist.methods.search.branching.caching.aims import Aim
from latdist.methods.search.branching.caching.candidates import SearchPlanner, part_fields
from latdist.methods.search.branching.caching.trials import Trial
from latdist.methods.search.branching.summing.part import SummingPart
from latdist.methods.search.branching.summing.sums import sum_of
from latdist.planner import rates
from latdist.planner.choice import Choice, Later, Turn
from latdist.problems.systems.ranged import Marked, Ranged


class _Planner(SearchPlanner):
    def _part(self, trial: Trial, seconds: float) -> SummingPart:
        search = trial.search()
        found = sum_of(search) if trial.is_done and self._seconds_after(trial) < 1 else None
        if not trial.is_done and search.network.aim.kind != "means":
            idle.keep(search)
        return SummingPart(**part_fields(trial, seconds, self._choice.memory), found=found)

    def _seconds_after(self, trial: Trial) -> float:
        words = trial.search().circuit_words * trial.estimate / trial.seconds
        return rates.CIRCUIT_BRANCH / 4 * words / points.BRANCH_WORDS


def _propose(ranged: Ranged, choice: Choice, aim: Aim) -> Later:
    planner = _Planner(ranged, choice, aim)
    planner.glance()
    return Later(Turn.SEARCH, planner.search)


def _tallied(marked: Marked, choice: Choice, aim: Aim) -> Later | None:
    ranged, form = marked
    terms = [a * ranged.system.caps[column] for column, a in form]
    greatest, span = sum(max(term, 0) for term in terms), sum(map(abs, terms))
    return _propose(ranged.with_row(form, greatest, span), choice, aim) if form else None


def propose_distribution(marked: Marked, choice: Choice) -> Later | None:
    return _tallied(marked, choice, Aim("distribution"))


def propose_optimum(marked: Marked, choice: Choice) -> Later | None:
    return _tallied(marked, choice, Aim("optimum"))


def propose_means(marked: Marked, choice: Choice) -> Later | None:
    is_signed = any(column.weight < 0 for column in marked.ranged.system.columns)
    return None if is_signed else _propose(marked.ranged, choice, Aim("means"))


def _projection(marked: Marked) -> Aim:
    return Aim("projection", tuple(column for column, _ in marked.entries))


def propose_projection(marked: Marked, choice: Choice) -> Later:
    return _propose(marked.ranged, choice, _projection(marked))


def propose_projected_list(marked: Marked, choice: Choice) -> None:
    points.propose_list(marked.ranged, choice, _projection(marked))

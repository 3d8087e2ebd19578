"""The single pass over the ballots: weight summed by ballot length and candidate."""

from sav_adapters import Incidence
from sav_plugins.engine.sums import sum_by_group, with_whole_weights


class Tally:
    """All that the rules need to know of an election.

    Attributes
    ----------
    lengths : list of int
        The lengths that non-empty ballots have, ascending.
    table : SumTable
        A row for each length. A cell holds the weight of its ballots that approve one candidate.
    scale : int
        The weights' common denominator. Every sum here is `scale` times too large.
    bound : int
        No candidate's sum is larger.
    """

    def __init__(self, incidence: Incidence) -> None:
        ballots, self.scale, self.bound = with_whole_weights(incidence)
        num_cand = len(incidence.candidates)
        self.lengths, self.table = sum_by_group(ballots.lengths, ballots, num_cand, self.bound)

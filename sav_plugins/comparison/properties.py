"""The properties of a committee that a study can ask for by name, such as "ejr" or "core"."""

import threading
from functools import partial

from sav_plugins.compared_rules import Election
from sav_plugins.comparison.cohesive_groups import provides_ejr, provides_pjr
from sav_plugins.comparison.representation import Seated
from sav_plugins.comparison.rows import Measured
from sav_plugins.workers import Calls

# EJR+ implies each of these, and each implies JR. So `holds` searches only where a committee has
# JR and lacks EJR+, and would misjudge any other kind of property here.
_BETWEEN_JR_AND_EJR_PLUS = {"ejr": provides_ejr, "pjr": provides_pjr}
_IMPLYING_JR = ("jr", "ejr+", *_BETWEEN_JR_AND_EJR_PLUS, "fjr", "core")
# Every property that takes a search of ours, whatever its kind.
_OWN_CHECKS = {**_BETWEEN_JR_AND_EJR_PLUS}
_OWN = ("jr", "ejr+", *_OWN_CHECKS)


def check_property(name: str) -> None:
    """Refuse a property that neither we nor the installed abcvoting can judge."""
    if name not in _OWN:
        from sav_plugins.comparison import abcvoting_properties  # loads abcvoting

        abcvoting_properties.check_name(name, _OWN)


def holds(name: str, election: Election, seated: Seated, measured: Measured, calls: Calls) -> bool:
    """Tell whether a committee has a property, within the time limit.

    `measured` has its JR and EJR+. They settle most cases, as EJR+ implies EJR and PJR.
    """
    if name in _IMPLYING_JR and not measured.jr:
        return False
    if name == "jr":
        return True
    if name == "ejr+":
        return bool(measured.ejr_plus)
    if name in _BETWEEN_JR_AND_EJR_PLUS and measured.ejr_plus:
        return True
    voters, (members, seats) = election.voters.merged, seated
    if name in _OWN_CHECKS:
        # Ctrl-C reaches the main thread alone, so any other leaves the search to a worker.
        apart = threading.current_thread() is not threading.main_thread()
        work = partial(_OWN_CHECKS[name], voters, members, seats)
        return calls.run(f"measure {name!r}", work, apart=apart)

    from sav_plugins.comparison import abcvoting_properties

    return abcvoting_properties.holds(name, voters, members, seats, calls)

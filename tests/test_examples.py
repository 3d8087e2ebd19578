import subprocess
import sys

import pytest

from elections import ROOT
from samples import PB

pytestmark = pytest.mark.slow


def test_the_pabulib_study(tmp_path):
    """Three voters approve two projects, and one a third. Only for one seat can SAV differ."""
    (tmp_path / "town.pb").write_text(PB, "utf-8")
    command = [sys.executable, ROOT / "examples" / "pabulib_study.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    rows = [line.split()[1:] for line in done.stdout.splitlines() if " wins " in line]
    cases = [(rule, cases) for rule, _, _, cases, *_ in rows]
    assert cases == [(rule, cases) for cases in "13" for rule in ("av", "sav", "msav")]
    assert all(float(share) == 1 for row in rows for share in row[4:7])


def test_the_pabulib_study_of_other_rules(tmp_path):
    """Seven voters approve five projects, and two a sixth, which only AV leaves out."""
    projects = "".join(f"{number};1\n" for number in range(1, 7))
    votes = "".join(f"{voter};1,2,3,4,5\n" for voter in range(7)) + "7;6\n8;6\n"
    (tmp_path / "town.pb").write_text(
        f"META\nkey;value\nvote_type;approval\nPROJECTS\nproject_id;cost\n{projects}"
        f"VOTES\nvoter_id;vote\n{votes}"
    )
    command = [sys.executable, ROOT / "examples" / "pabulib_study.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    rows = [line.split()[2:] for line in done.stdout.split("proportional")[1].splitlines()]
    expected = {"av": 0, "msav": 1, "sav": 1, "seqpav": 1, "seqphragmen": 1, "equal-shares": 1}
    assert {row[0]: float(row[5]) for row in rows if "wins" in row} == expected
    assert {row[0]: float(row[4]) for row in rows if "ejr" in row} == expected
    # At any size, CSAV elects any of the five, the mean rule all five, and MSAV all six.
    lines = [line.split() for line in done.stdout.splitlines() if " members " in line]
    members = {line[1]: (float(line[4]), float(line[6])) for line in lines}
    assert members == {"csav": (1, 5), "mean": (5, 5), "msav": (6, 6)}

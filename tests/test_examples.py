import subprocess
import sys

from elections import ROOT
from samples import PB


def test_the_pabulib_study(tmp_path):
    """Three voters approve two projects, and one a third. Only for one seat can SAV differ."""
    (tmp_path / "town.pb").write_text(PB, "utf-8")
    command = [sys.executable, ROOT / "examples" / "pabulib_study.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    rows = [line.split()[1:] for line in done.stdout.splitlines() if " wins " in line]
    cases = [(rule, cases) for rule, _, _, cases, *_ in rows]
    assert cases == [(rule, cases) for cases in "13" for rule in ("av", "sav", "msav")]
    assert all(float(share) == 1 for row in rows for share in row[4:7])

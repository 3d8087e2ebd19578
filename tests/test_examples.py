import subprocess
import sys

from elections import ROOT


def test_the_agreement_experiment(tmp_path):
    command = [sys.executable, ROOT / "examples" / "agreement.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    header, _, *rows = (line.split() for line in done.stdout.splitlines())
    assert (header, len(rows)) == (["rule", "av", "sav", "seqpav"], 15)
    # With one seat MSAV and seq-PAV are AV. No ballot has all 16, so with 15 MSAV is SAV.
    assert float(rows[0][1]) == float(rows[0][3]) == float(rows[-1][2]) == 1
    assert (tmp_path / "agreement.png").read_bytes().startswith(b"\x89PNG")

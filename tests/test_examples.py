import subprocess
import sys

from elections import ROOT


def test_the_agreement_experiment(tmp_path):
    options = ["--trials", "4", "--voters", "12", "--candidates", "9"]
    command = [sys.executable, ROOT / "examples" / "agreement.py", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    header, *rows = (line.split() for line in done.stdout.splitlines())
    assert (header, len(rows)) == (["size", "av", "sav", "seqpav"], 8)
    # With one seat MSAV and seq-PAV are AV. No ballot has all nine, so with eight MSAV is SAV.
    assert rows[0][1] == rows[0][3] == rows[-1][2] == "100%"
    assert "profiles" in done.stderr
    assert (tmp_path / "agreement.png").read_bytes().startswith(b"\x89PNG")

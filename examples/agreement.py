"""How often AV, SAV and seq-PAV elect a committee that also wins under MSAV, by size."""

import numpy as np
from abcvoting import generate

from sav_plugins import plot_agreement, study

generate.rng = np.random.default_rng(0)
profiles = (generate.random_resampling_profile(50, 16, p=0.25, phi=0.75) for _ in range(200))
frame = study(profiles, range(1, 16), ["av", "sav", "seqpav"], jobs=2)
print(frame.pivot_table("wins_msav", "size", "rule", sort=False).round(3))
plot_agreement(frame).savefig("agreement.png")

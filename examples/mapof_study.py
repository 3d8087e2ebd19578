"""MSAV in a mapof experiment: through mapof's own `compute_rules`, and in a study."""

import mapof.elections as mapof

import sav_plugins

sav_plugins.register("abcvoting")
experiment = mapof.prepare_online_approval_experiment()
experiment.add_family("impartial", 10, num_candidates=12, num_voters=20, params={"p": 0.2})
experiment.compute_rules(["msav"], committee_size=3, resolute=True)

frame = sav_plugins.study(experiment.instances, 3, ["msav", "av", "seqpav"])
print(frame.groupby("rule")["covered"].mean())

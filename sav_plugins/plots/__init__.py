"""Pictures of results, a file for each."""

from sav_plugins.plots.agreement import plot_agreement as plot_agreement
from sav_plugins.plots.distances import plot_distances as plot_distances
from sav_plugins.plots.sweep import plot_sweep as plot_sweep

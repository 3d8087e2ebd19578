"""Pictures of results, a file for each."""

from sav_plugins.plots.sweep import plot_sweep as plot_sweep

"""CSAV and MSAV as abcvoting rules. These functions need no registration."""

from sav_plugins.abcvoting_rules.rules import RULES as RULES, compute_csav, compute_msav

__all__ = ["compute_csav", "compute_msav"]

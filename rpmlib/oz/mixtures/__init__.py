"""Integral equations for any charges and sizes: what unequal species do differently.

The rest of `oz` never imports this folder. `routes` and `decay` here register a mixture's own
steps with the modules of those names there.
"""

from rpmlib.oz.mixtures import decay, routes  # noqa: F401

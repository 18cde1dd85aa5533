"""One module a rule, whose name is its value of ``propagation``.

A module defines ``diffusion(posterior, settings)``, which returns Σ_diff or None (see `Rule`). One that sets
``DIFFUSES = False`` lets no coefficient drift, and is refused with the arguments ``diffusion`` and ``varying``.
The first paragraph of its docstring describes it in the benchmark.
"""

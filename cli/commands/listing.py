"""``phasebench list``."""

import textwrap

from ...common.errors import listing


def command() -> None:
    """List the scenarios with their variants, the methods and the profiles."""
    from ...evaluation import list_benchmark

    def show(name: str, text: str) -> None:
        print(textwrap.fill(text, 100, initial_indent=f"  {name:<20}", subsequent_indent=" " * 22))

    rows = dict(list(list_benchmark().groupby("kind")))
    for kind in ("scenario", "method"):
        print(f"{kind.capitalize()}s")
        for name, description, variants in rows[kind][["name", "description", "variants"]].to_numpy():
            show(name, description)
            if len(variants) > 1:
                show("", f"variants: {listing(variants)}")
        print()
    print(f"Profiles\n  {', '.join(rows['profile']['name'])}, or a YAML file")

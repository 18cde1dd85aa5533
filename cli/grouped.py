"""A command whose help lists its options in groups, as plain text."""

from typing import Any

from typer.core import TyperCommand


class GroupedHelp(TyperCommand):
    """An option's ``rich_help_panel`` names its group. The groups stand in the order of their first options."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            if record := option.get_help_record(ctx):
                default = "Arguments" if option.param_type_name == "argument" else "Help"
                groups.setdefault(getattr(option, "rich_help_panel", None) or default, []).append(record)
        for name, records in groups.items():
            with formatter.section(name):
                formatter.write_dl(records)

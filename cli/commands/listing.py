"""``phasebench list``."""

import textwrap


def command() -> None:
    """List the scenarios with their variants, the methods and the profiles."""
    from ...evaluation.configuration.method import built_in_methods
    from ...evaluation.configuration.profile import BUILT_IN
    from ...evaluation.configuration.scenario import load_scenario, scenario_names

    def show(name: str, text: str) -> None:
        print(textwrap.fill(text, 100, initial_indent=f"  {name:<20}", subsequent_indent=" " * 22))

    print("Scenarios")
    for scenario in map(load_scenario, scenario_names()):
        show(scenario.name, scenario.title)
        if len(scenario.cases) > 1:
            show("", f"variants: {', '.join(scenario.cases)}")
    print("\nMethods")
    for name, method in built_in_methods().items():
        show(name, method.description)
    print(f"\nProfiles\n  {', '.join(BUILT_IN)}, or a YAML file")

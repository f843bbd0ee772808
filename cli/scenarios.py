def scenarios() -> None:
    """Which scenarios come with desim?"""
    import desim

    from . import terminal

    table = terminal.table(["Name", "What it is"], left=2)
    table.columns[0].no_wrap = True
    for name, scenario in desim.list_scenarios().items():
        table.add_row(name, scenario.description)
    terminal.show(table, "\nUse one by its name: desim compare funding-cut 95-95-95")

import argparse

from tendonfem.registry import COMMANDS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        nargs="?",
        help="the case to copy to this folder, or `sheet` for an inspection sheet to fill in",
    )
    parser.add_argument("--units", metavar="SI|US", help="of a sheet (default: SI)")


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.api.cases import new
    from tendonfem.files.case_file import read_tables, shipped_cases

    if arguments.name is not None:
        print(f"Saved {new(arguments.name, units=arguments.units)}")
        return 0
    cases = shipped_cases()
    width = max(map(len, cases))
    for name, path in cases.items():
        tables = read_tables(path)
        command = next((row.name for row in COMMANDS if row.name in tables), "run")
        print(f"{name:{width}}  {command:6}  {tables.get('title', '')}")
    for row in COMMANDS:
        if row.template:
            print(f"{row.template:{width}}  {row.name:6}  {row.load('template').TITLE}")
    return 0

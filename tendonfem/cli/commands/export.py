import argparse

from tendonfem.cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    output.add_case_argument(parser)
    parser.add_argument(
        "file", metavar="FILE", help=".vtu, .vtk or .msh: the mesh; .inp: a CalculiX deck"
    )


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.api.export import export

    with output.progress_bar() as progress:
        progress("meshing and writing", 0, 1)
        path = export(arguments.case, arguments.file, set=arguments.set)
    print(f"Saved {path}")
    return 0

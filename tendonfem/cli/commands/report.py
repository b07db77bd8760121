import argparse
from pathlib import Path

from tendonfem.cli import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a folder of saved results")
    look = parser.add_argument_group("the 3D pictures of the stages")
    look.add_argument(
        "--field",
        type=lambda name: name.lower().replace("-", "_"),
        default="axial_stress",
        help="axial_stress (default), von_mises, plastic_strain, strain_used, slip, "
        "grout_axial, grout_shear, grout_principal or grout_strength_used",
    )
    look.add_argument(
        "--grout", type=str.lower, default="cut", help="cut (default), hidden, whole or lengthwise"
    )
    look.add_argument("--mesh", action="store_true", help="draw the borders of the elements")
    look.add_argument("--flat", action="store_true", help="one colour for each element's mean")
    printed = parser.add_argument_group("charts for print")
    printed.add_argument("--format", help="pdf (default), svg, png or tiff")
    printed.add_argument("--width", metavar="LENGTH", help="on the page, such as 85mm or 6.5in")
    printed.add_argument("--font-size", metavar="POINTS", help="default: 10")


def execute(arguments: argparse.Namespace) -> int:
    from tendonfem.api.saved import report

    with output.progress_bar() as progress:
        progress("drawing charts and pictures", 0, 1)
        path = report(
            arguments.folder, arguments.field, arguments.grout, arguments.mesh, not arguments.flat,
            format=arguments.format, width=arguments.width, font_size=arguments.font_size,
        )  # fmt: skip
    print(f"Saved {path}")
    return 0

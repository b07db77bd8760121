import re

import pytest
from PIL import Image

import tendonfem
from tendonfem.case.print_style import PrintStyle
from tendonfem.cli.main import main
from tendonfem.post.charts.printing import fit_to_page
from tendonfem.post.report.in_python import charts_of


def test_report_saves_charts_at_the_width_and_font_size_asked(tmp_path):
    folder = tendonfem.tank("tank").save(tmp_path)
    assert main(["report", str(folder), "--width", "85mm", "--font-size", "8pt"]) == 0
    pdfs = list(folder.glob("charts/*.pdf"))
    assert len(pdfs) == len(tendonfem.load_results(folder).charts)
    for pdf in pdfs:
        box = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf.read_bytes())
        assert float(box[1]) == pytest.approx(85 / 25.4 * 72, abs=0.01)
        assert b"/Type3" not in pdf.read_bytes()
        sizes = re.findall(r"font(?:-size)?: ?([\d.]+)px", pdf.with_suffix(".svg").read_text())
        assert max(map(float, sizes)) == 8
        assert Image.open(pdf.with_suffix(".png")).width == pytest.approx(85 / 25.4 * 400, abs=1)


def test_nothing_is_cut_off_or_overlaps_in_one_column(lee_kang):
    for name, chart in charts_of(lee_kang).items():
        figure = chart.figure
        fit_to_page(figure, PrintStyle.of(width="85 mm", font_size=8))
        figure.draw_without_rendering()
        page = figure.bbox.padded(1)
        boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends)]
        for index, box in enumerate(boxes):
            assert page.contains(*box.min) and page.contains(*box.max), name
            assert not any(box.overlaps(other) for other in boxes[:index]), name


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--width", "85", "width: '85' has no unit"),
        ("--width", "85m", "outside 60 to 500 mm"),
        ("--font-size", "big", "font_size: give a size from 5 to 24"),
        ("--format", "doc", "format: .*'pdf'"),
    ],
)
def test_a_bad_option_is_named_before_anything_is_read(option, value, message, tmp_path, capsys):
    assert main(["report", str(tmp_path), option, value]) == 2
    assert re.search(message, capsys.readouterr().err)

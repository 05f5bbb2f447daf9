"""Small files that stand for huge tables, and huge files that hold next to nothing."""

import io
import json
import struct
import tracemalloc

import pytest
import xlsxwriter
from helpers import zipped

from toplanner import InputError, read_places
from toplanner.readers.matrix import read_matrix
from toplanner.readers.table import LONGEST_TITLE, MAX_ROWS

LONG = "x" * 32_000


def xlsx(rows):
    """Its rows share one note, and an empty sheet follows."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["x", "y", "note"])
        for row in range(rows):
            sheet.write_row(row + 4, 1, [row or "?", 1, LONG])
        book.add_worksheet()
    return data.getvalue()


def ods(cell, rows):
    content = f"""<office:document-content><office:body><office:spreadsheet><table:table table:name="S">
    <table:table-row table:number-rows-repeated="{rows}"><table:table-cell office:value-type="string"
    ><text:p>{cell}</text:p></table:table-cell></table:table-row></table:table></office:spreadsheet>
    </office:body></office:document-content>"""
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def xls(rows):
    """The least of BIFF8 in a compound file: one shared text, and a column of cells that use it."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def entry(name, kind, start, size, child=-1):
        title = name.encode("utf-16-le") + bytes(2)
        return struct.pack("<64sHBx3i36xiQ", title, len(title), kind, -1, -1, child, start, size)

    def head(sheet_at):
        sheet = record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S")
        texts = record(0xFC, struct.pack("<IIHB", rows, 1, 8_000, 0) + b"x" * 8_000)
        return record(0x809, struct.pack("<HH12x", 0x600, 5)) + sheet + texts + record(0xA)

    cells = b"".join(record(0xFD, struct.pack("<HHHI", row, 0, 0, 0)) for row in range(rows))
    stream = (
        head(len(head(0))) + record(0x809, struct.pack("<HH12x", 0x600, 16)) + cells + record(0xA)
    )
    sectors = -(-len(stream) // 4096)
    # The sectors are the allocation table, the directory, and then the stream.
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x10i", 0x3E, 4, 0xFFFE, 12, 6, 1, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    table = struct.pack(f"<{sectors + 2}i", -3, -2, *range(3, sectors + 2), -2)
    directory = entry("Root Entry", 5, -2, 0, child=1) + entry("Workbook", 2, 2, len(stream))
    parts = (header.ljust(512, b"\xff"), table.ljust(4096, b"\xff"), directory, stream)
    return b"".join(part + bytes(-len(part) % 4096) for part in parts)


@pytest.mark.parametrize("read", [read_places, read_matrix])
@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda: xlsx(2_000), id="xlsx over the limit of text"),
        pytest.param(lambda: xlsx(20_000), id="xlsx over the limit of memory"),
        pytest.param(lambda: xls(65_000), id="xls"),
        pytest.param(lambda: ods(LONG, 99_999), id="ods"),
    ],
)
def test_long_text_that_many_cells_share_is_refused(read, make):
    with pytest.raises(InputError, match="long text that many cells repeat"):
        read(make())


def test_a_few_rows_may_share_a_long_note_and_keep_their_numbers():
    places = read_places(xlsx(50))
    assert [place.note for place in places] == [LONG[:2_000]] * 49
    assert any("row 5 (?)" in note for note in places.warnings)


def test_the_name_of_a_layer_or_a_list_is_cut():
    pin = "<Placemark><Point><coordinates>11,48</coordinates></Point></Placemark>"
    kml = f"<kml><Folder><name>{LONG}</name>{pin}</Folder></kml>"
    lists = json.dumps({key: [{"name": "A", "lat": 48, "lon": 11}] for key in (LONG, "Oslo")})
    for text in (kml, lists):
        assert read_places(text.encode())[0].category == LONG[:LONGEST_TITLE]


def read_lightly(read, text):
    """Asserts that the reading keeps no object for each line: only a few copies of the text."""
    data = text.encode()
    tracemalloc.start()
    try:
        result = read(data)
        assert tracemalloc.get_traced_memory()[1] < 7 * len(data)
    finally:
        tracemalloc.stop()
    return result


@pytest.mark.parametrize("blank", ["\n", "\r\n", "\r", " \t\n", ";;\n", '"";""\n'])
def test_blank_lines_are_passed_over_and_counted(blank):
    gap = blank * 500_000
    text = f"{gap}name;x;y\n{gap}A;1,5;2\nB;?;4\n{gap}"
    places = read_lightly(read_places, text)
    assert [place.position for place in places] == [(1.5, 2)]
    assert any("row 1000003 (B)" in note for note in places.warnings)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_places, "n 3\nm 1\ntmax 4\n0 0 0\n1 1 1\n0 1 0\n"),
        (read_places, "1 1 1 1\n0 0\n0 0 0 0 0 0 0 0 100\n1 1 1 1 5 1 1 1 0 50\n"),
        (read_places, "DIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\n"),
        (read_places, '{"lat": 48, "lon": 11}\n{"lat": 48.1, "lon": 11}\n'),
        (read_matrix, ",A,B\nA,0,1\nB,2,0\n"),
    ],
)
def test_blank_lines_round_any_other_text_change_nothing(read, text):
    gap = "\n" * 1_000_000
    plain = read(text.encode())
    assert read_lightly(read, gap + text + gap) == plain


def test_rows_that_only_turn_out_to_be_blank_count_towards_the_limit():
    with pytest.raises(InputError, match="more than 200,000 rows"):
        read_places(b"x,y\n1,2\n" + b'"\n"\n' * MAX_ROWS)


def test_a_narrow_matrix_cannot_stand_for_a_huge_square():
    rows = "".join(f"P{number},1,2\n" for number in range(6_000))
    with pytest.raises(InputError, match="6,000 names"):
        read_matrix(f",P0,P1\n{rows}".encode())

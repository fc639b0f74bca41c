"""Whatever a program writes as delimited text is read back, or refused with a cause."""

import csv
import io
from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from pmd.ingest.formats.delimited import read_delimited
from pmd.ingest.formats.encoding import detect_encoding, doubt_about
from pmd.ingest.messages import Unreadable
from tests.ingest.properties import AnyTable, quickly

CELL = st.text(',;\t|"\n aé线1.').map(lambda text: text.lstrip(" "))
WORDS = {
    "cp1252": ["Müller", "Größe", "câble", "Fundação", "Søren", "5 €", "niño"],
    "gbk": ["前门", "线束", "螺栓", "电缆", "红色", "端子", "压接", "车", "包装"],
    "cp949": ["전선", "하네스", "볼트", "조립", "도어", "단자", "압착", "빨간", "커넥터"],
}


@quickly()
@given(
    st.lists(st.lists(CELL, min_size=2, max_size=2), max_size=4),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_written_rows_read_back(body, delimiter, encoding, line_end, quoting):
    table = [["first", "second"], *([cell.replace("\n", line_end) for cell in row] for row in body)]
    writer = csv.writer(
        text := io.StringIO(), delimiter=delimiter, lineterminator=line_end, quoting=quoting
    )
    writer.writerows(table)
    assert list(read_delimited(text.getvalue().encode(encoding), AnyTable(), None).rows) == table


@quickly(300)
@given(st.binary(max_size=40), st.sampled_from([b"", b"first,second\n", b"\xff\xfe"]))
def test_any_bytes_give_rows_of_text_or_a_refusal(tail, head):
    with suppress(Unreadable):
        rows = list(read_delimited(head + tail, AnyTable(), None).rows)
        assert not any("\0" in cell or "\ufffd" in cell for row in rows for cell in row)


@quickly(300)
@given(st.sampled_from(list(WORDS)), st.data())
def test_a_code_page_is_never_misread_in_silence(page, data):
    text = "\n".join(data.draw(st.lists(st.sampled_from(WORDS[page]), min_size=1, max_size=6)))
    written = f"name\n{text}\n".encode(page)
    with suppress(Unreadable):
        encoding = detect_encoding(written, None)
        assert written.decode(encoding) == written.decode(page) or doubt_about(written, encoding)

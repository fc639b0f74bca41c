import pytest

from pmd.ingest.formats.encoding import detect_encoding, doubt_about
from pmd.ingest.messages import Unreadable


def table(name):
    return f"product,margin\n{name},10\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1252") for name in ("Müller", "Größe", "Fundação", "5\xa0€", "«Été»", "A – B")),
        *((name, "gbk") for name in ("前门线束", "线", "A型", "A轴", "M1号", "電纜組件", "Müller")),
        ("线束𠀀", "gb18030"),
        *(
            ("前门 Müller", form)
            for form in ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
    ],
)
def test_text_reads_back(name, encoding):
    data = table(name).encode(encoding)
    assert data.decode(detect_encoding(data, None)) == table(name)


@pytest.mark.parametrize(("name", "encoding"), [("FUNDAÇÃO", "cp1252"), ("Жгут А", "cp1251")])
def test_an_unclear_code_page_needs_the_setting(name, encoding):
    data = table(name).encode(encoding)
    with pytest.raises(Unreadable, match="encoding = "):
        detect_encoding(data, None)
    assert detect_encoding(data, encoding) == encoding


@pytest.mark.parametrize("name", ["サンプル", "カギケゴ"])
def test_an_unlikely_reading_gets_a_warning(load, name):
    orders = f"order_id,product,quantity\n{name},A,5\n".encode("cp932")
    [warning] = load({"orders/2026-03-02.csv": orders}).issues
    assert "rare characters" in warning.message


def test_the_setting_leaves_utf8_alone():
    assert detect_encoding(table("线束").encode(), "gbk") == "UTF-8"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (table("Müller").encode() + b"M\xfcller,5\n", "not valid UTF-8"),
        (table("A").encode() + b"B\0,5\n", "NUL byte"),
    ],
)
def test_damage_is_refused_with_its_row(data, cause):
    with pytest.raises(Unreadable, match=cause) as refusal:
        detect_encoding(data, None)
    assert refusal.value.row == 3


@pytest.mark.parametrize("name", ["도어 하네스 조립품", "앞문 배선 뭉치", "압착기 절단기"])
def test_korean_is_read_as_korean(name):
    data = table(name).encode("cp949")
    assert data.decode(detect_encoding(data, None)) == table(name)


@pytest.mark.parametrize("name", ["전선", "볼트", "하네스", "A형", "꽝쐈 껜"])
def test_too_little_korean_to_be_sure_gets_a_warning(name):
    data = table(name).encode("cp949")
    assert "cp949" in doubt_about(data, detect_encoding(data, None))


@pytest.mark.parametrize(
    "name", ["前门线束", "车门", "螺栓", "电缆组件", "红色导线", "端子", "压接机"]
)
def test_chinese_is_not_suspected_of_being_korean(name):
    data = table(name).encode("gbk")
    assert doubt_about(data, detect_encoding(data, None)) is None

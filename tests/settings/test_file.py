import pytest

from pmd.domain.errors import InputError
from pmd.settings import Settings, load_settings


def settings_of(folder, text, overrides=None, encoding="utf-8"):
    (folder / "pmd.toml").write_text(text, encoding)
    return load_settings(folder, overrides)


def test_no_file_gives_the_defaults(tmp_path):
    assert load_settings(tmp_path) == Settings()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings_are_read(tmp_path, encoding):
    assert settings_of(tmp_path, "[solver]\nseed = 3\n", encoding=encoding).solver.seed == 3


@pytest.mark.parametrize(
    ("written", "given"), [("iterations", "time_limit"), ("time_limit", "iterations")]
)
def test_one_limit_overrides_the_other(tmp_path, written, given):
    text = f"[solver]\nseed = 3\n{written} = 5\n"
    solver = settings_of(tmp_path, text, {"solver": {given: 7}}).solver
    assert (solver.seed, getattr(solver, written), getattr(solver, given)) == (3, None, 7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[solver]\ntime_limt = 5", "unknown key solver.time_limt; did you mean time_limit?"),
        ("[solvr]\nseed = 5", "did you mean solver?"),
        ("skip_bad_orders = true", "it belongs under [input]"),
        ("[input]\nzzz = 1", "the keys here are skip_bad_orders"),
        ("[input]\ndate_order = 'dmy'", "input.date_order = 'dmy': should be 'day-first'"),
        ("[input]\nencoding = 'klingon'", "should be an encoding"),
        ("[input.columns.order]\nproduct = 'x'", "'orders'"),
        ("[solver]\ntime_limit = -1", "greater than 0"),
        ("solver = 'auto'", "must be a section"),
        ("[solver]\nseed 5", "line 2"),
    ],
)
def test_a_fault_says_what_would_be_right(tmp_path, text, words):
    with pytest.raises(InputError) as refusal:
        settings_of(tmp_path, text)
    [fault] = refusal.value.issues
    assert fault.file == "pmd.toml"
    assert words in fault.message


@pytest.mark.parametrize(
    "text", ["[alerts]\nwebhook = ['s3cret']", "webhook = 's3cret'", "[alerts]\nwebhook = s3cret"]
)
def test_a_fault_never_shows_the_webhook(tmp_path, text):
    with pytest.raises(InputError) as refusal:
        settings_of(tmp_path, text)
    assert "s3cret" not in str(refusal.value)

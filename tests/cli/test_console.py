from pmd.cli.console import print_issues, print_table
from pmd.domain.errors import Issue


def test_names_stay_text_and_are_not_folded_in_a_pipe(capsys):
    long = "线束" * 100
    print_table(["[b]name"], [["[red]:smile:\x1b[2J\n\u202e"], [long], [None]], title="[/]")
    output = capsys.readouterr().out
    assert all(text in output for text in ("[/]", "[b]name", long))
    assert r"[red]:smile:\x1b[2J\n\u202e" in output and "None" not in output


def test_a_long_list_of_issues_is_summarised_by_kind(capsys):
    unknown = [Issue("error", "orders.csv", "unknown", row, kind="name") for row in range(2, 1002)]
    rare = Issue("error", "orders.csv", "negative", 5000, kind="number")
    print_issues([Issue("warning", "notes.txt", "not read"), *unknown, rare])
    lines = capsys.readouterr().err.splitlines()
    assert lines[0] == "error: orders.csv, row 2: unknown"
    assert lines[5].startswith("  ... and 995 more of this kind, in rows 7, 8, ")
    assert lines[6:] == ["error: orders.csv, row 5000: negative", "warning: notes.txt: not read"]

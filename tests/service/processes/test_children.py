import os
import subprocess
import sys
from types import SimpleNamespace

from pmd.service.processes import children
from pmd.service.processes.children import child_process, first_line


def test_a_child_that_says_nothing_is_not_waited_for(tmp_path):
    (tmp_path / "mute.py").write_text("import time; time.sleep(600)")
    environment = {"PYTHONPATH": str(tmp_path)}
    with child_process("mute", environment=environment, log=tmp_path / "log") as child:
        assert first_line(child, seconds=0.1) == ""


def test_on_windows_the_parents_pipe_is_peeked_at_and_never_read(monkeypatch):
    peeks = []

    def peek(handle):
        peeks.append(handle)
        if len(peeks) == 3:
            raise BrokenPipeError

    monkeypatch.setattr(children, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(children, "_PEEK_SECONDS", 0)
    monkeypatch.setitem(sys.modules, "_winapi", SimpleNamespace(PeekNamedPipe=peek))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=str))
    children._wait_until_closed(7)
    assert peeks == ["7", "7", "7"]


def test_on_windows_a_childs_own_children_are_ended_too(monkeypatch):
    calls = []
    monkeypatch.setattr(children, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(subprocess, "run", lambda command, **_: calls.append(command))
    monkeypatch.setattr(os, "kill", lambda pid, signal: calls.append(pid))
    children._kill_tree(1234)
    assert calls == [["taskkill", "/F", "/T", "/PID", "1234"], 1234]

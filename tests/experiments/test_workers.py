"""Steps share a process, each has its own log, and a failure costs no later step."""

import pytest

from barrier.experiments.workflow.workers import StepFailed, call, dismiss


def test_only_a_warning_reaches_the_terminal(tmp_path, capfd):
    dismiss()
    code = "import logging; log = logging.getLogger('barrier.x'); log.info('routine'); log.warning('odd totals')"
    call("builtins:exec", [code], {}, str(tmp_path / "log"))
    dismiss()
    assert capfd.readouterr().err.strip() == "warning: odd totals"
    assert (tmp_path / "log").read_text().splitlines()[:2] == ["routine", "odd totals"]


def test_steps_share_a_process_until_one_fails(tmp_path):
    def log_of(code):
        call("builtins:exec", [code], {}, str(tmp_path / "log"))
        return (tmp_path / "log").read_text(encoding="utf-8").splitlines()[0]

    show_process = "import os; os.write(2, b'%d\\n' % os.getpid())"
    first = log_of(show_process)
    assert log_of("print('ε')") == "ε"
    assert log_of(show_process) == first
    for code, message in [
        ("raise ValueError('no such cost')", "error: no such cost"),
        ("1 / 0", "ZeroDivisionError"),
        ("import os; os._exit(9)", "ended with code 9"),
    ]:
        with pytest.raises(StepFailed):
            log_of(code)
        assert message in (tmp_path / "log").read_text(encoding="utf-8")
    assert log_of(show_process) != first

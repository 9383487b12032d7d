import os
import subprocess
import sys


def test_a_name_is_printed_under_an_ascii_locale(home):
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command = [sys.executable, "-m", "service", "sql", r"SELECT U&'Zo\00EB' AS name"]
    assert "Zoë".encode() in subprocess.check_output(command, env=os.environ | ascii_only)

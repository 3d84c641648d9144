"""A solve among threads, signals, terminals and forks."""

import os
import pty
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import heatbem
import pytest
from conftest import disk

ENDLESS = "heatbem.solve('square.toml', until=1e9, memory='1G', threads=1, out='out')"


def start(*arguments, **streams):
    # A job in the background of a shell inherits that Ctrl-C is ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen([sys.executable, *arguments], env=os.environ | {"TERM": "xterm"}, **streams)
    finally:
        signal.signal(signal.SIGINT, before)


def wait_for_a_step(child):
    while not Path("out/history.csv").exists():
        assert child.poll() is None
        time.sleep(0.02)


def test_ctrl_c_ends_the_solve_and_the_interpreter_goes_on():
    program = f"""
import heatbem, os, time
before = len(os.listdir('/proc/self/task'))
try:
    {ENDLESS}
except KeyboardInterrupt:
    while len(os.listdir('/proc/self/task')) > before:
        time.sleep(0.02)
    print(open('out/status.toml').read())
    print(heatbem.solve('square.toml', out='out', no_report=True))
"""
    with start("-c", program, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        wait_for_a_step(child)
        child.send_signal(signal.SIGINT)
        printed, complaints = child.communicate()
    assert (child.returncode, complaints) == (0, "") and '"running"' in printed and "Probes" in printed


def test_ctrl_c_ends_the_command():
    arguments = ["solve", "square.toml", "--out=out", "--until=1e9", "--memory=1G", "--threads=1"]
    with start("-m", "heatbem", *arguments, stdout=subprocess.DEVNULL) as child:
        wait_for_a_step(child)
        child.send_signal(signal.SIGINT)
    assert child.returncode == -signal.SIGINT and "running" in Path("out/status.toml").read_text()


def test_a_terminal_shows_the_progress():
    screen, terminal = pty.openpty()
    with start("-c", f"import heatbem; {ENDLESS}", stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        try:
            while b" elements: " not in shown:
                shown += os.read(screen, 1000)
        finally:
            child.kill()
            os.close(screen)
    assert b"step " in shown


@pytest.mark.filterwarnings("ignore::heatbem.AccuracyWarning")
def test_other_threads_run_during_a_solve():
    """The solve waits for its problem in a pipe, which only another thread can fill."""
    os.mkfifo("pipe.toml")
    results = []
    thread = threading.Thread(target=lambda: results.append(heatbem.solve("pipe.toml", until=1)))
    thread.start()
    Path("pipe.toml").write_text(Path("square.toml").read_text())
    thread.join()
    assert results[0].history["n"].tolist() == [4]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_solve():
    expected = heatbem.solve(disk(), no_report=True).probes["u"][0]
    child = os.fork()
    if child == 0:
        try:
            os._exit(int(heatbem.solve(disk(), no_report=True).probes["u"][0] != expected))
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0

"""Tasks for worker processes, which must be importable by name."""

import os
import time


def until_stopped(on_progress, should_stop):
    on_progress(os.getpid())
    while not should_stop():
        time.sleep(0.01)
    return "stopped"


def deaf(on_progress, should_stop):
    on_progress("so far")
    time.sleep(3600)


def noisy(on_progress, should_stop):
    os.write(1, b"noise")
    return 42


def has_no_input(on_progress, should_stop):
    return os.path.samestat(os.fstat(0), os.stat(os.devnull))


def failing(on_progress, should_stop):
    raise KeyError("oops")


def crashing(on_progress, should_stop):
    os._exit(1)


def held_up(signal, on_progress, should_stop):
    on_progress("so far")
    while not signal.exists():
        time.sleep(0.02)
    return "too late"

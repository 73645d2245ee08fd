"""Stand-ins for a solve that goes wrong. A child process imports them by name."""

import os
import time


def crash(send, task):
    os._exit(139)


def hang(send, task):
    send("solving")
    time.sleep(600)


def hoard(send, task):
    held = bytearray(b"x") * 400_000_000
    time.sleep(600)
    send(len(held))

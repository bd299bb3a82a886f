"""Runs a command that must outlive the rest of a launch: `brne_linger.py COMMAND...`.

Ctrl-C signals every process of the terminal's group at once. A bridge that ends then never passes
the node's last zeros on, and sends no stop of its own. So the command gets a session of its own,
and hears of the signal only later.
"""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys

# Seconds. Far more than the node's zeros and a bridge's timeout take, and less than the 5 s after
# which `ros2 launch` loses patience.
LINGER = 2.0
ENDINGS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT}
PR_SET_PDEATHSIG = 1


def prepare_child() -> None:
    # If this process is killed, nobody else could end the command.
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])


def main(command: list[str]) -> int:
    awaited = {*ENDINGS, signal.SIGCHLD, signal.SIGALRM}
    signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    try:
        child = subprocess.Popen(command, start_new_session=True, preexec_fn=prepare_child)
    except OSError as error:
        print(f"cannot start {command[0]}: {error}", file=sys.stderr)
        return 127
    is_ending = has_lingered = False
    while (code := child.poll()) is None:
        number = signal.sigwait(awaited)
        if number in ENDINGS and not is_ending:
            is_ending = True
            signal.setitimer(signal.ITIMER_REAL, LINGER)
        elif number == signal.SIGALRM or (number in ENDINGS and has_lingered):
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, number if has_lingered else signal.SIGINT)
            has_lingered = True
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Runs one command and prints its seconds and peak MB.

It is a process of its own because a child's peak memory starts from that of its parent.
"""

import subprocess
import sys
import time

start = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
seconds = time.perf_counter() - start
if sys.platform == "win32":
    peak = float("nan")
else:
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6
print(seconds, peak, status)

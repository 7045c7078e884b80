"""What every peer answers."""

import resource
import sys
import time
from importlib import metadata


def least_seconds(work, repeats):
    """The shortest time of several, since other load on the machine only ever adds to it."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


class BasePeer:
    package: str

    def version(self):
        return metadata.version(self.package)

    def memory(self):
        """The process's peak resident memory, in bytes."""
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else 1024 * peak

"""Serves one peer to the benchmarks: a JSON request on each line of input, a JSON reply on each line of output.

Usage: server.py MODULE, where MODULE is a file of this folder with a class `Peer`.
A request is {"method": NAME, "arguments": {...}}. Points are in the unit box, and outputs are
[y, z1, z2, ...], with y minimised and every z at least 0 where feasible.
"""

import importlib
import json
import sys
import warnings


def main():
    replies, sys.stdout = sys.stdout, sys.stderr
    peer = importlib.import_module(sys.argv[1]).Peer()
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        request = json.loads(line)
        result = getattr(peer, request["method"])(**request["arguments"])
        print(json.dumps(result), file=replies, flush=True)


if __name__ == "__main__":
    main()

"""A stand-in for a simulator. Given coordinates as arguments it prints one value; without any it
answers one JSON array per line, which saves starting Python for every point."""
import json
import math
import sys


def simulate(x, y):
    return (x - 10) ** 2 * (math.log(x) ** 2 + 1) + y**2 * (math.sin(y) + 1.1)


if len(sys.argv) > 1:
    print(simulate(*map(float, sys.argv[1:])))
else:
    for line in sys.stdin:
        print(simulate(*json.loads(line)), flush=True)

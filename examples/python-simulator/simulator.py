"""A stand-in for a simulator. Given coordinates as arguments it prints one value. Without any it
answers one line of JSON after another, which saves starting Python for every point."""
import json
import math
import sys


def simulate(x, y):
    return (x - 10) ** 2 * (math.log(x) ** 2 + 1) + y**2 * (math.sin(y) + 1.1)


if len(sys.argv) > 1:
    print(simulate(*map(float, sys.argv[1:])))
else:
    for line in sys.stdin:
        point = json.loads(line)
        print(json.dumps({"id": point["id"], "value": simulate(*point["x"])}), flush=True)

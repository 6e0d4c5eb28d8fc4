"""From a map to a ranking, a figure and a stepped simulation: python3 tour.py MAP"""

import sys

import muster

result = muster.race(sys.argv[1], vary={"assignment.algorithm": ["greedy", "hungarian"]}, margin="5%")
print(result.verdict)
print(result.ranking[["name", "decision", "settle_time", "path_crossings"]])
result.figures()["differences"].savefig("differences.png")

simulation = muster.Simulation(sys.argv[1], set={"assignment.algorithm": result.ranking["name"][0]})
start = simulation.positions.mean(axis=0)
simulation.step(100)
recalled = simulation.copy()
recalled.give({"group": "army", "goal": start})
for name, own in ("sent on", simulation), ("recalled", recalled):
    own.run()
    print(f"{name}: {own.metrics['arrived']} of {len(own.positions)} units arrived by tick {own.tick}")

"""Times the Python package on the case of `membrane-lab bench`, and prints one line of JSON."""

import json
import time

import numpy as np

import membrane_lab as ml

STEPS = 50

sim = ml.Simulation("ellipse", grid=32)
points = np.random.default_rng(0).random((1_000_000, 2))
start = time.perf_counter()
sim.run(steps=STEPS)
stepped = time.perf_counter()
sim.sample(points)
sampled = time.perf_counter()
print(json.dumps({"ms_per_step": 1e3 * (stepped - start) / STEPS, "ms_to_sample": 1e3 * (sampled - stepped)}))

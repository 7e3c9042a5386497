"""Elastic membranes and fibres in a viscous fluid, solved with the cut finite element method.

>>> import membrane_lab as ml
>>> sim = ml.Simulation("ringing", kappa=20)
>>> sim.run(steps=5)
>>> sim.sample([[0.5, 0.5], [0.1, 0.1]]).velocity.shape
(2, 2)
"""

from ._animation import Animation
from ._core import VERSION as __version__
from ._core import SceneError
from ._readings import Body, Fibre, Field, Flow, Membrane, Obstacle, Probe, Tractions
from ._scene import Scene, parameters, presets, read_outline
from ._simulation import Simulation, Stopped
from ._values import SimulationWarning

__all__ = [
    "Animation",
    "Body",
    "Fibre",
    "Field",
    "Flow",
    "Membrane",
    "Obstacle",
    "Probe",
    "Scene",
    "SceneError",
    "Simulation",
    "SimulationWarning",
    "Stopped",
    "Tractions",
    "__version__",
    "parameters",
    "presets",
    "read_outline",
]

# Pickles and tracebacks name a class by its module, and the private modules may be renamed.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__

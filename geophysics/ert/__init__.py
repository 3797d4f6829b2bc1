"""Electrical resistivity tomography: point electrodes on ground that is constant along strike.

x is horizontal, elevation is positive upward, and a depth is vertical, below the ground. A reading
has the electrodes C1, C2, P1 and P2, and its resistance is (V(P1) − V(P2)) / I for a current that
enters at C1.
"""

from geophysics.ert.forward import Solver
from geophysics.ert.inversion import Section, invert
from geophysics.ert.mesh import Mesh
from geophysics.ert.readings import Profile, Verdict, mesh_for

__all__ = ["Mesh", "Profile", "Section", "Solver", "Verdict", "invert", "mesh_for"]

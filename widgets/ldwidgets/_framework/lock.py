"""One lock for all explorers.

JupyterLab may run callbacks on a second thread while a cell runs. Linked explorers set each other's
traits, so a lock for each could deadlock; and matplotlib cannot draw on two threads at once.
"""

from threading import RLock

LOCK = RLock()

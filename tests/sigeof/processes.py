"""Which processes are alive, according to `ps`."""

import subprocess


def living():
    """Process id to its parent's id and its command line."""
    listing = subprocess.check_output(["ps", "-eww", "-o", "pid=,ppid=,stat=,args="], text=True)
    rows = (line.split(None, 3) for line in listing.splitlines())
    return {int(pid): (int(parent), args) for pid, parent, state, args in rows if state[0] != "Z"}


def descendants(ancestor):
    """Process id to command line, parents before their children."""
    processes, found = living(), {}
    parents = {ancestor}
    while parents:
        children = {pid: args for pid, (parent, args) in processes.items() if parent in parents}
        found |= children
        parents = set(children)
    return found

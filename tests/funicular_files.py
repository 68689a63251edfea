"""Short ways to write funicular files."""


def load(x, y, fx, fy, **more):
    return {"point": [x, y], "force": [fx, fy], **more}


def strip(start, end, intensity, **more):
    return {"from": start, "to": end, "intensity": intensity, **more}


def supports(**kinds):
    """For example `pin=[0], roller=[8]`, along the x axis."""
    return [{"point": [x, 0], "type": kind} for kind, places in kinds.items() for x in places]

"""A user of Rhino, and the geometry that Grasshopper passes."""

from compas_gs.rhino import FileDocument, Scripted, Session, run_command
from compas_gs.sheet import Item


class Desk:
    """A document, with a user who types commands."""

    def __init__(self, path, proxy):
        self.document = FileDocument(path)
        self.session, self.theirs = Session(self.document, proxy), self.document.objects()

    def type(self, name, *answers, succeeds=True):
        self.ask = Scripted(answers)
        assert run_command(name, self.session, self.ask) == succeeds, self.ask.said
        now = self.document.objects()
        assert {key: now.get(key) for key in self.theirs} == self.theirs
        return "\n".join(self.ask.said)

    def find(self, member, layer="compas_gs::"):
        own = self.session.own().items()
        return [key for key, item in own if item.text.get("member") == member and item.layer.startswith(layer)]

    def forces(self):
        bars = (item for item in self.session.own().values() if item.is_below("compas_gs::Bars"))
        return [float(item.text["force"]) for item in bars if "force" in item.text]


def curve(*points):
    return Item("polyline", list(points))

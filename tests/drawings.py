"""Rhino files for the tests, made through rhino3dm."""

from importlib.metadata import version

import pytest
import rhino3dm


def point(coordinates):
    return rhino3dm.Point3d(*coordinates, *[0] * (3 - len(coordinates)))


class RhinoFile:
    """`place` maps the coordinates that a test draws in to those of the file."""

    def __init__(self, path, place=lambda *xy: xy, tolerance=0.001):
        self.path, self.place, self.file, self.layers = path, place, rhino3dm.File3dm(), {}
        self.file.Settings.ModelAbsoluteTolerance = tolerance

    def layer(self, path, visible=True):
        if path not in self.layers:
            parent, _, name = path.rpartition("::")
            layer = rhino3dm.Layer()
            layer.Name, layer.Visible = name, visible
            if parent:
                layer.ParentLayerId = self.file.Layers.FindIndex(self.layer(parent)).Id
            self.layers[path] = self.file.Layers.Add(layer)
        return self.layers[path]

    def attributes(self, layer="Default", name="", arrow=None, **text):
        attributes = rhino3dm.ObjectAttributes()
        attributes.LayerIndex, attributes.Name = self.layer(layer), name
        if arrow:
            attributes.ObjectDecoration = getattr(rhino3dm.ObjectDecoration, arrow + "Arrowhead")
        for key, value in text.items():
            attributes.SetUserString(key, value)
        return attributes

    def curve(self, *corners):
        points = [point(self.place(*corner)) for corner in corners]
        return rhino3dm.LineCurve(*points) if len(points) == 2 else rhino3dm.PolylineCurve(points)

    def line(self, *corners, **attributes):
        self.file.Objects.AddCurve(self.curve(*corners), self.attributes(**attributes))
        return self

    def pin(self, at, layer="Supports"):
        self.file.Objects.AddPoint(point(self.place(*at)), self.attributes(layer))
        return self

    def dot(self, at, text):
        self.file.Objects.AddTextDot(text, point(self.place(*at)), self.attributes())
        return self

    def block(self, name, parts):
        """`parts` are pairs of geometry and attributes. Returns the definition's id."""
        if version("rhino3dm").startswith("8.17."):
            pytest.skip("This release of rhino3dm reads blocks, but crashes when it is asked to make one.")
        geometry, attributes = zip(*parts)
        index = self.file.InstanceDefinitions.Add(name, "", "", "", point((0, 0)), geometry, attributes)
        return self.file.InstanceDefinitions.FindIndex(index).Id

    def insert(self, block, x, y, **attributes):
        reference = rhino3dm.InstanceReference(block, rhino3dm.Transform.Translation(rhino3dm.Vector3d(x, y, 0)))
        self.file.Objects.AddInstanceObject(reference, self.attributes(**attributes))
        return self

    def frame(self, layer="Default"):
        """The bars of `structures.triangle`, as lines 0 to 2."""
        return self.line((0, 0), (8, 0), (4, 3), (0, 0), layer=layer)

    def supports(self):
        return self.pin((0, 0)).line((8, 0), (8, -2), layer="Supports")

    def load(self, **attributes):
        return self.line((4, 5), (4, 3), **{"layer": "Loads", "name": "12", **attributes})

    def save(self):
        assert self.file.Write(str(self.path), 8)
        return self.path

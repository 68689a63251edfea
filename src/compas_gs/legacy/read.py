from compas_gs.operation.common import READING


def read(source, *values, meshes=False, **named):
    from compas_gs.io.sources import load

    given = {**{option.name: value for option, value in zip(READING, values)}, **named}
    return load(source, {name: value for name, value in given.items() if value is not None}, meshes)

"""Made-up shapes on a plane, in km."""

FIELD = "POLYGON ((0.1 0, 0.4 0, 0.4 0.2, 0.1 0.2, 0.1 0))"  # 6 ha
LINE = "LINESTRING (0 0.3, 0.5 0.3)"


def table(*rows, header="id;WKT"):
    return "\n".join([header, *(";".join(map(str, row)) for row in rows)])


def hectares(problem):
    return {area.id: round(area.area_m2 / 1e4, 2) for area in problem.areas}


def points(problem):
    return [name for row, name in enumerate(problem.sites.ids) if row not in problem.parts]

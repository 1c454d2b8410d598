import json

import pytest

from riskroute import InputError, InputWarning, read_problem

POINT = {"type": "Point", "coordinates": [9, 9]}


@pytest.fixture
def edited(tmp_path):
    def read(*edits, sites="id,x,y,value\na,1,0,5\nb,2,0,6\nc,3,0,7\n", more=""):
        features = [{"geometry": own.pop("geometry", None), "properties": own} for own in edits]
        (tmp_path / "edits.geojson").write_text(json.dumps({"features": features}))
        (tmp_path / "sites.csv").write_text(sites)
        (tmp_path / "done.txt").write_text("a\nb\n")
        text = f'sites = "sites.csv"\nedits = "edits.geojson"\n{more}\n[[bases]]\nat = [0, 0]'
        (tmp_path / "job.toml").write_text(text)
        return read_problem(tmp_path / "job.toml")

    return read


def test_edits_override_the_file_and_the_list_of_done_sites(edited):
    problem = edited(
        {"id": "a", "edit": "change", "done": False, "geometry": POINT},
        {"id": "c", "edit": "remove"},
        {"id": "d", "edit": "add", "value": 2, "geometry": POINT},
        more='done = "done.txt"\nrequire_all = true',
    )
    sites = problem.sites
    assert (sites.ids, sites.values.tolist()) == (("a", "d"), [5, 2])
    assert (sites.positions.tolist(), sites.required.all()) == ([[9, 9], [9, 9]], True)
    assert [own.id for own in problem.left_out] == ["b"]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ({"id": "a", "edit": "add", "geometry": POINT}, "is added, but"),
        ({"id": "d", "edit": "add"}, "needs a geometry"),
        ({"id": "a"}, "add, change or remove"),
        ({"id": "a", "edit": "change", "valeu": 1}, "'valeu' is none of"),
        ({"id": "a", "edit": "change", "required": "no"}, "true or false"),
        ({"id": "a", "edit": "change", "latest": "07:00"}, "before day_starts"),
    ],
)
def test_a_faulty_edit_is_refused(edited, edit, words):
    with pytest.raises(InputError, match=words):
        edited(edit)


def test_edits_that_may_have_lost_their_sites_are_doubted(edited):
    with pytest.warns(InputWarning, match="1 id that no site has: 'z'"):
        edited({"id": "z", "edit": "remove"})
    with pytest.warns(InputWarning, match="other sites get the edits"):
        edited({"id": "1", "edit": "remove", "was": [1, 0]}, sites="x,y\n2,0\n1,0\n")

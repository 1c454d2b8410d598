import json

import pytest

from riskroute import InputError, InputWarning, read_problem

WANTED = ((0, 12, 25.5), (13, 0, 15), (26, 16, 0))
BARE = "0,12,25.5\n13,0,15\n26,16,0\n"
NAMED = ",base,gate,yard\nbase,0,12,25.5\ngate,13,0,15\nyard,26,16,0\n"
SECONDS = [[60 * own for own in row] for row in WANTED]
PAIRS = "".join(
    f"{a},{b},{SECONDS[i][j]}\n"
    for i, a in enumerate(("base", "gate", "yard"))
    for j, b in enumerate(("base", "gate", "yard"))
)


@pytest.fixture
def read(save):
    def run(matrix, launch="name,x,y\ngate,10,0\nyard,20,0\n", **more):
        return read_problem(
            save("id,x,y\nA,10,1\nB,20,1\n"),
            base=(0, 0),
            launch_points=launch if launch == "sites" else save(launch, "launch.csv"),
            drive_minutes=save(matrix, "drives.csv"),
            **more,
        ).crew

    return run


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        NAMED,
        BARE.replace(",", "  "),
        "\ufeffDrive times\r\n\r\n" + NAMED.replace(",", ";").replace(".", ","),
        "base,gate,yard\n" + BARE,
        NAMED.partition("\n")[2],
        NAMED[1:],
        NAMED.replace("yard\n", "yard,notes\n").replace("15", "15,locked") + "By car, in May\n",
        "from/to,Yard,Depot,Gate\nGate,15,13,-\nYard,-,26,16\nDepot,25.5,-,12\n",
        ",base,gate,yard,mill\nbase,0,12,25.5,1\ngate,13,0,15,1\nyard,26,16,0,1\nmill,1,1,1,0\n",
        ",0,1,2\n0,0,12,25.5\n1,13,0,15\n2,26,16,0\n",
        "0,1,2\n" + BARE,
        ",12,25.5\n13,,15\n26,16,\n",
        "0:00:00,0:12:00,0:25:30\n0:13:00,0:00:00,0:15:00\n0:26:00,0:16:00,0:00:00\n",
        "seconds,base,gate,yard\nbase,0,720,1530\ngate,780,0,900\nyard,1560,960,0\n",
        "origin,destination,duration_s\n" + PAIRS,
        json.dumps(WANTED),
        json.dumps({"code": "Ok", "durations": SECONDS}),
        json.dumps({"sources_to_targets": [[{"time": s} for s in row] for row in SECONDS]}),
    ],
)
def test_a_matrix_is_read_however_it_was_saved(read, text):
    assert read(text).drive_minutes == WANTED


def test_names_that_are_numbers_match_by_name(read):
    text = ",base,7,3\nbase,0,25.5,12\n7,26,0,16\n3,13,15,0\n"
    assert read(text, "id,name,x,y\n3,gate,10,0\n7,yard,20,0\n").drive_minutes == WANTED


def test_other_names_are_taken_in_order_with_a_warning(read):
    with pytest.warns(InputWarning, match="read in their order"):
        assert read("V1,V2,V3\n" + BARE).drive_minutes == WANTED


def test_half_a_table_holds_both_ways(read):
    assert read("0\n13,0\n26,16,0\n").drive_minutes == ((0, 13, 26), (13, 0, 16), (26, 16, 0))


@pytest.mark.parametrize("gap", ["", "inf", "-1", "#N/A", "NaN", "99999", "no route"])
def test_a_pair_with_no_time_goes_by_way_of_others(read, gap):
    with pytest.warns(InputWarning, match="no time for 1 drive"):
        assert read(BARE.replace("25.5", gap)).drive_minutes[0][2] == 12 + 15


def test_a_point_with_no_way_back_is_left_out(read):
    with pytest.warns(InputWarning, match="no drive there from a base and back: 'gate'"):
        crew = read(NAMED.replace("13,0,15", ",0,"))
    assert [own.name for own in crew.launch_points] == ["yard"]
    assert crew.drive_minutes == ((0, 25.5), (26, 0))


def test_rows_stay_in_step_when_a_zone_takes_a_point(read, save):
    with pytest.warns(InputWarning, match="no-fly"):
        crew = read(BARE, zones=save("x,y,radius_m\n10,0,100\n", "zones.csv"))
    assert crew.drive_minutes == ((0, 25.5), (26, 0))


def test_the_sites_matrix_serves_again_when_some_are_done(read, save):
    assert read(BARE, "sites", done=save("A\n", "done.txt")).drive_minutes == WANTED


def test_seconds_are_doubted(read):
    with pytest.warns(InputWarning, match="if they are seconds"):
        read(json.dumps(SECONDS))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,15\n16,0\n", "2 rows and 2 columns .* needs 3 of each, .* is the base missing"),
        ("0,12,25\n13,0,15\n", "2 rows and 3 columns .* needs 3"),
        (",gate,yard\ngate,0,15\nyard,16,0\n", "no drive times for 'base': it has 2 .* needs 3"),
        (NAMED.replace("yard", "yrd"), "no drive times for .*'yard'.*not matched: 'yrd'"),
        (NAMED.replace("15", "soon"), "row 3, column 4: 'soon' is not a number"),
        ('{"distances": [[0]]}', "no matrix of drive times"),
        ("\n", "is empty"),
    ],
)
def test_a_matrix_that_does_not_fit_says_why(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)

"""A list of collected sites may say which of its rows are done."""

import pytest

from riskroute.read.collected.done import read_done
from riskroute.read.problem import read_problem
from riskroute.runtime.errors import InputError, InputWarning


@pytest.fixture
def done(save):
    def read(header, cells):
        rows = [f"{site},{cell}" for site, cell in zip("ABC", cells.split("|"), strict=True)]
        path = save("\n".join([f"id,{header}", *rows]), "done.csv")
        return "".join(sorted(read_done(path, {*"ABC"})[0]))

    return read


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("done", "yes|no|no"),
        ("Done?", "x||"),
        ("Flown (y/n)", "Y|N|n/a"),
        ("is_complete", "TRUE|FALSE|FALSE"),
        ("collected", "1|0|0.0"),
        ("Inspection done", "✔️|❌|☐"),
        ("Date flown", "2024-03-01||-"),
        ("Status", "Completed|Pending|Not started"),
        ("flight status", "OK|failed|In progress"),
        ("state", "done|to do|not done"),
        ("Result", "success|aborted|cancelled"),
        ("progress", "100%|0%|"),
        ("Erledigt", "ja|nein|"),
        ("Statut", "Terminé|À faire|en cours"),
        ("Estado", "hecho|pendiente|no"),
        ("Выполнено", "да|нет|нет"),
        ("状态", "已完成|未完成|进行中"),
        ("Monday", "done|pending|"),
        ("to do", "|x|yes"),
        ("Not done", "no|yes|yes"),
        ("pending", "done|pending|yes"),
        ("flown,refly", "yes,no|yes,yes|no,no"),
    ],
)
def test_only_ticked_rows_are_done(done, header, cells):
    assert done(header, cells) == "A"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("required", "yes|no|no"),
        ("result", "pass|failed|pass"),
        ("damaged", "1|0|"),
        ("state", "MD|OK|TX"),
        ("state", "Maryland|Ohio|"),
        ("repair done", "yes|no|no"),
        ("failed", "yes|no|no"),
        ("flown by", "crew 1||crew 2"),
        ("last inspected", "2019-01-01||"),
        ("notes", "done|gate locked|"),
        ("done", "yes|x|1"),
    ],
)
def test_other_columns_change_nothing(done, header, cells):
    assert done(header, cells) == "ABC"


def test_an_unclear_status_is_named(done):
    with pytest.warns(InputWarning, match="'done', 'maybe' is taken as not done"):
        assert done("done", "yes|maybe|no") == "A"
    with pytest.warns(InputWarning, match="'status' holds 'Working', 'Broken'"):
        assert done("status", "Working|Broken|") == "ABC"
    with pytest.warns(InputWarning, match="'state' is ignored, as open and closed"):
        assert done("state", "closed|open|open") == "ABC"
    with pytest.raises(InputError, match="'done' must say yes or no, not 'red'"):
        done("done", "red|green|green")


def test_a_checklist_without_a_tick_says_so(done, caplog):
    caplog.set_level("INFO", "riskroute")
    assert done("done", "||") == ""
    assert "'done', 3 of 3 rows are not done" in caplog.text


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8", "utf-16"])
def test_the_encoding_of_the_sites_serves_where_a_list_needs_it(save, encoding):
    sites = save("id,x,y\nPtačí,1,1\nb,2,2".encode("cp1250"))
    done = save("Ptačí".encode(encoding), "done.txt")
    assert read_problem(sites, base=(0, 0), done=done, encoding="cp1250").sites.ids == ("b",)

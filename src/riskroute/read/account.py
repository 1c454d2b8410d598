"""What each column of a file served as, for the user to check."""

from typing import NamedTuple

from riskroute.read.records import Records


class Account(NamedTuple):
    used: dict[str, list[str]]  # by role; empty for geometries, record numbers and values of 1
    unused: list[str]
    filtered_out: int
    times: str = ""  # how time windows were read


def account_of(records: Records) -> Account | None:
    """None for a benchmark file, which has no columns of the user's."""
    if records.table.benchmark is not None:
        return None
    header, filters = records.table.header, records.served["where"]
    roles = dict.fromkeys(["position", "id", "value", *records.served])
    used = {role: [header[i] for i in records.served.get(role, ())] for role in roles}
    if not filters:
        del used["where"]
    unused = [header[i] for i in records.unused() if i not in filters]
    return Account(used, unused, len(records.dropped_ids), records.remarks.get("times", ""))

"""Rows of several sensors or tendons in one table, which a column of labels tells apart."""

from collections.abc import Mapping

import numpy as np

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.channels import (
    Channel,
    ChannelTable,
    matching,
    names_acceleration,
)
from tendonfem.tools.tension.records.stamps import FEWEST_SAMPLES

_MOST_SENSORS = 32


def split_choice(table: ChannelTable, wanted: str | None) -> tuple[str | None, dict[Channel, str]]:
    """What `--column` says of channels, and the rows that it chooses, as in "z,tendon=N1"."""
    rest: list[str] = []
    choice: dict[Channel, str] = {}
    for item in (wanted or "").split(","):
        name, _, value = item.partition("=")
        labels = [c for c in matching(table, name) if table.roles[c] == "label" and value]
        choice |= dict.fromkeys(labels, value.strip())
        rest += [] if labels else [item]
    return (",".join(rest) or None, choice) if choice else (wanted, {})


def groups_of_rows(
    table: ChannelTable,
    columns: Mapping[Channel, np.ndarray],
    words: Mapping[float, str],
    choice: dict[Channel, str],
) -> tuple[Channel | None, dict[str, np.ndarray | slice]]:
    """The label that tells sensors apart, and each sensor's rows under a name for `--column`."""

    def kinds(label: Channel) -> dict[str, float]:
        values = columns[label][kept]
        codes, counts = np.unique(values[np.isfinite(values)], return_counts=True)
        common = codes[counts >= min(FEWEST_SAMPLES, counts.max(initial=0) / 2)]
        return {words.get(code, f"{code:.15g}"): code for code in common.tolist()}

    def listed(label: Channel) -> str:
        return ", ".join(
            f"'{label.name or label.index + 1}={n}'" for n in sorted(kinds(label))[:20]
        )

    def varies(label: Channel) -> bool:
        """Even the few rows of a slow sensor must not pass for samples of the fast one."""
        values = columns[label][kept]
        count = len(kinds(label))
        return count > 1 or bool(count and label.names_sensors and (values != values[0]).any())

    kept = np.ones(len(next(iter(columns.values()))), bool)
    for label, value in choice.items():
        codes = [code for name, code in kinds(label).items() if name.lower() == value.lower()]
        if not codes:
            raise InputError(
                f"{table.source}: {label.label} has no or few rows of {value!r}; give --column "
                f"with one of {listed(label)}"
            )
        kept &= np.isin(columns[label], codes)
    varying = [label for label in table.having("label") if label not in choice and varies(label)]
    if not varying:
        return next(iter(choice), None), {"": kept if choice else slice(None)}
    label = min(varying, key=lambda each: each.names_sensors)
    if len(varying) > 1 or not label.names_sensors or len(kinds(label)) > _MOST_SENSORS:
        raise InputError(
            f"{table.source}: {label.label} sorts the rows into several records; give "
            f"--column with one of {listed(label)}, or remove that column if they are one record"
        )
    found = dict(sorted(kinds(label).items()))
    names = [name for name in found if names_acceleration(name)] or found
    return label, {f"{label.name}={n}": kept & (columns[label] == found[n]) for n in names}

"""Find the region that a user names."""

import difflib
from collections.abc import Mapping

from jobs.errors import WrongCall
from jobs.regions.gazetteer import gazetteers
from jobs.regions.names import ends_with, name_key, outermost, path_key
from store.outbreak.regions import Region


def find_region(regions: Mapping[str, Region], name: str) -> Region:
    """The region that a user means by an id, a name, `Parent/Name` or a code."""
    if name in regions:
        return regions[name]
    path = tuple(name.split("/"))
    keys = {name_key(name), path_key(path)}
    keys |= {path_key(gazetteer.respell(path)) for gazetteer in gazetteers()}
    found = (
        [each.id for each in regions.values() if each.label == name]
        or outermost([each for each in regions if any(ends_with(each, key) for key in keys)])
        or [each.id for each in regions.values() if each.code == name]
    )
    if len(found) == 1:
        return regions[found[0]]
    if found:
        choices = ", ".join(regions[each].label for each in found)
        raise WrongCall(f'"{name}" is ambiguous. Write one of: {choices}.')
    close = difflib.get_close_matches(name, [each.label for each in regions.values()], n=3)
    advice = f"Did you mean {' or '.join(close)}?" if close else "analytics.regions lists them."
    raise WrongCall(f'There is no region "{name}". {advice}')

"""Every name that a region goes by, beside its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from jobs.options.regions import RegionOptions
from jobs.regions.gazetteer import gazetteers
from jobs.regions.names import ends_with, name_key, path_key
from store.outbreak.regions import Region


def other_names(regions: Mapping[str, Region], options: RegionOptions) -> dict[str, set[str]]:
    """By region, the keys of its aliases, known spellings and merged parts."""
    namesakes = defaultdict(list)
    for region in regions.values():
        namesakes[name_key(region.name)].append(region.id)
    found: dict[str, set[str]] = defaultdict(set)
    for other, path in _renames(options):
        for region_id in namesakes.get(name_key(path[-1]), ()):
            if ends_with(region_id, path_key(path)):
                found[region_id].add(name_key(other))
    return dict(found)


def _renames(options: RegionOptions) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each other name, and the end of the path of the region that it means."""
    given = [*options.aliases.items()]
    for merges in (options.merges, *(country.merges for country in gazetteers())):
        given += [(part, whole) for whole, parts in merges.items() for part in parts]
    for country in gazetteers():
        given += [(f"{country.name}/{key}", name) for key, name in country.spellings.items()]
        given += [(key, country.name) for key in country.own_keys]
    for old, new in given:
        old_path, new_path = old.split("/"), new.split("/")
        yield old_path[-1], (*old_path[: -len(new_path)], *new_path)

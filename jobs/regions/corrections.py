"""Apply aliases and merges to the path of a place."""

from collections import defaultdict
from dataclasses import dataclass, replace

from jobs.options.regions import RegionOptions
from jobs.regions.gazetteer import gazetteers
from jobs.regions.names import ends_with, name_key, path_key
from store.ingest.places import StoredPlace


@dataclass(frozen=True)
class Corrected:
    place: StoredPlace
    part_of_merge: str | None = None
    """Which part of a merged region the place is, as the id that it would have had."""


class _Renames:
    """New names by the end of the path that they replace."""

    def __init__(self, renames: dict[str, str]) -> None:
        self._by_name: dict[str, list[tuple[str, tuple[str, ...]]]] = defaultdict(list)
        for old, new in renames.items():
            for path in {(old,), tuple(old.split("/"))}:
                self._by_name[name_key(path[-1])].append((path_key(path), tuple(new.split("/"))))

    def apply(self, path: tuple[str, ...]) -> tuple[tuple[str, ...], bool]:
        renamed: tuple[str, ...] = ()
        matched = False
        for name in path:
            renamed += (name,)
            for old, new in self._by_name.get(name_key(name), ()):
                if ends_with(path_key(renamed), old):
                    renamed, matched = (*renamed[: -len(new)], *new), True
                    break
        return renamed, matched


class Corrections:
    def __init__(self, options: RegionOptions) -> None:
        merges = [*options.merges.items()]
        merges += [merge for gazetteer in gazetteers() for merge in gazetteer.merges.items()]
        wholes: dict[str, str] = {}
        for whole, parts in merges:
            # Merging a single region into another can only mean adding the two.
            wholes |= dict.fromkeys([*parts, whole] if len(parts) == 1 else parts, whole)
        self._aliases, self._merges = _Renames(options.aliases), _Renames(wholes)

    def apply(self, place: StoredPlace) -> Corrected:
        spelled, _ = self._aliases.apply(place.path)
        path, is_part = self._merges.apply(spelled)
        levels = ("region",) * (len(path) - len(place.levels)) + place.levels[-len(path) :]
        corrected = replace(place, path=path, levels=levels)
        return Corrected(corrected, path_key(spelled) if is_part else None)

"""Suggest which region an odd name may have meant. Nothing is merged by guess."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping

from jobs.regions.gazetteer import gazetteer_of
from jobs.regions.names import name_key
from jobs.regions.tree import Node
from store.outbreak.regions import PSEUDO, TOTAL

# One slip in a name of five letters or more.
LIKENESS = 0.8
# One slip in a word of four letters.
WORD_LIKENESS = 0.75
# Within one source, a misspelling is a name that lasts a small part of the time of the right one.
BRIEF = 0.1


def suggestions(nodes: Mapping[str, Node]) -> dict[str, str]:
    """By region id, the name of a better established sibling that is spelled nearly the same."""
    families: dict[str | None, list[Node]] = defaultdict(list)
    for node in nodes.values():
        if node.level not in (PSEUDO, TOTAL):
            families[node.parent_id].append(node)
    found = {}
    for parent_id, siblings in families.items():
        gazetteer = gazetteer_of(parent_id) if parent_id else None
        official = gazetteer.regions if gazetteer else ()
        established: dict[frozenset[int], list[Node]] = defaultdict(list)
        for node in siblings:
            if node.has_cases:
                established[frozenset(node.sources)].append(node)
        longest = max(node.days for node in siblings)
        for node in siblings:
            if node.path[-1] in official or (not parent_id and gazetteer_of(node.path[-1])):
                continue
            rivals = [
                other.path[-1]
                for sources, members in established.items()
                if not sources & node.sources or 0 < node.days < BRIEF * longest
                for other in members
                if _outranks(other, node)
            ]
            if closest := _closest(node.path[-1], [*official, *rivals]):
                found[node.id] = closest
    return found


def _outranks(other: Node, node: Node) -> bool:
    if other.sources & node.sources:
        return node.days < BRIEF * other.days
    return not node.has_cases or (other.days, other.id) > (node.days, node.id)


def _closest(name: str, names: list[str]) -> str | None:
    """Names with different numbers, such as Ward 1 and Ward 2, are no slips."""
    numbers = re.findall(r"\d+", name)
    by_key = {name_key(each): each for each in names if re.findall(r"\d+", each) == numbers}
    close = difflib.get_close_matches(name_key(name), by_key, cutoff=LIKENESS)
    return next((by_key[key] for key in close if _differs_by_a_slip(name_key(name), key)), None)


def _differs_by_a_slip(one: str, other: str) -> bool:
    """The words that two names share, as in "Allegan, Michigan", are no sign of a slip."""
    words, others = (re.findall(r"[^-,()]+", key) for key in (one, other))
    left = "".join(word for word in words if word not in others)
    right = "".join(word for word in others if word not in words)
    likeness = difflib.SequenceMatcher(None, left, right).ratio()
    return not left or not right or likeness >= WORD_LIKENESS

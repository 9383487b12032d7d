"""Headers that show a table to be about persons, whose cells are then never quoted or stored."""

import re

from jobs.ingest.reader.files.table import Header

BIRTH = re.compile(r"birth|^dob$|nacim|nasc|naiss|geburt")
PERSONAL = re.compile(
    r"(first|last|sur|fore|given|family|middle|mothers?|fathers?)name|(nach|vor)name|apellidos?"
    r"|prenom|cognome|(patient|person|paciente)(s?name|id|no|number|code)?|case(id|no|name|ref)"
    r"|id(del?|do)?(caso|paciente)"
    r"|.*(phone|mobile|email|address)(no|number)?|telefon[oe]?|ssn|mrn|nhs(no|number)|cpf|dni"
    rf"|(national|passport)(id|no|number)|(.*({BIRTH.pattern}).*)(?<!births)"
)
# Tables of counts have these too, as breakdowns.
TRAIT = re.compile(
    r"age(years|group)?|edad|idade|alter|sex[oe]?|sesso|gender|geschlecht|outcome|occupation"
)


def is_about_persons(header: Header) -> bool:
    has_names = header.find("name", "fullname", "nombre", "nom", "nome") is not None
    has_traits = any(map(TRAIT.fullmatch, header.keys))
    return (has_names and has_traits) or any(map(PERSONAL.fullmatch, header.keys))

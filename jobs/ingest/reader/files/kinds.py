"""What kind of file some bytes are, judged by content and never by name."""

import re
from collections.abc import Callable, Iterator

from jobs.ingest.reader.files.archives import ZIP_STARTS, Member
from jobs.ingest.reader.files.delimited import read_delimited
from jobs.ingest.reader.files.encoding import open_text
from jobs.ingest.reader.files.json_records import read_json
from jobs.ingest.reader.files.parquet import read_parquet
from jobs.ingest.reader.files.sheet import NotData, Sheet
from jobs.ingest.reader.files.workbooks import read_workbook

OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"
JSON_START = re.compile(r'\{\s*["}]|\[\s*[\[{\]]')
FOREIGN = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|(?s:.{257})ustar": "an archive other than zip or gzip",
    rb"version https://git-lfs": "a Git LFS pointer",
}


def sheets(
    member: Member, encoding: str | None, is_header: Callable[[list[str]], bool]
) -> Iterator[Sheet]:
    start = member.start(512)
    for signature, kind in FOREIGN.items():
        if re.match(signature, start):
            raise NotData(f"{member.name}: is {kind}. Give the table itself, for example as CSV.")
    if start.startswith((*ZIP_STARTS, OLD_EXCEL_START)):
        yield from read_workbook(member)
    elif start.startswith(b"PAR1"):
        yield read_parquet(member)
    else:
        text = open_text(member, encoding)
        opening = next(filter(None, map(str.lstrip, text.blocks())), "")
        if not opening:
            raise NotData(f"{member.name}: the file is empty. Fetch or export it again.")
        if re.match(r"(?i)<(!|\?xml|html|head|body|title|table|div|h1|meta|error)", opening):
            raise NotData(
                f"{member.name}: is an HTML or XML page, not a table; often an error or sign-in "
                "page. Use the address of the data file itself."
            )
        yield read_json(text) if JSON_START.match(opening) else read_delimited(text, is_header)

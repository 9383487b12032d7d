"""Names that must stay text in pages, charts, URLs, file names and spreadsheets."""

BOLD = "<b>x</b>"
SCRIPT = "</script><script>document.title='ran'</script>"
FORMULA = "=1+1"
NAMES = (BOLD, SCRIPT, FORMULA, "Dunmarsh", "Eastwick")
TITLE = "<u>Flu</u> & co"
LONG = "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch"

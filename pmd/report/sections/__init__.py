"""The report's sections. To add one, name it here and write its two files.

NAME.html is its part of the page, and shows nothing if it has nothing to say. NAME.toml defines its
tables, which are the workbook's sheets too:

| Key             | Meaning                                                                      |
|-----------------|------------------------------------------------------------------------------|
| `title`, `note` | The heading, which also names the sheet, and a line under it                 |
| `empty`         | What to say when there are no rows; without it an empty table is left out    |
| `query`         | SQL, run with the reported run as the latest plan; content/columns.py has    |
|                 | the heading and format of each column                                        |
| `horizon.KEY`   | Takes the place of KEY for a plan of several days; a query may be blank      |
| `timetable.KEY` | Takes the place of both for a timetable                                      |
"""

SECTIONS = {
    "summary": "Summary",
    "promises": "Promises",
    "changes": "Changes",
    "buying": "To buy",
    "timetable": "Timetable",
    "load": "Load",
    "work_lists": "Work lists",
    "charts": "Charts",
    "frontier": "Frontier",
    "trend": "Trend",
    "details": "Details",
}
"""In order, each with its name in the page's menu."""

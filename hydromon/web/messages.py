"""The steps' messages that have a translation, as they word them, with a name for each value."""

from hydromon.reports.translation import N_

REFUSALS = (
    N_("the name or the password is wrong"),
    N_("too many wrong passwords: try again in %(minutes)s minutes"),
    N_("a password needs %(least)s to %(most)s characters"),
    N_("the two new passwords differ"),
    N_("a user's name is up to 64 letters, digits and . _ - + @, with no spaces"),
    N_("user %(name)s exists"),
    N_("there is no user %(name)s"),
    N_("there is no token %(number)s in force"),
    N_("only another admin can change your role or disable you"),
    N_("there is nothing at this address"),
    N_("this page has expired: the job history shows what was done"),
    N_("you have several jobs running: wait for one to end"),
    N_("choose a file to send"),
    N_("the file is over the limit of %(most)s MB (the setting ingest.max_file_mb)"),
    N_("%(file)s: nothing was stored. Mend these rows:"),
    N_("%(file)s: nothing was stored. Mend these rows, or leave them out with %(option)s:"),
    N_("there is no station %(code)s"),
    N_("station %(code)s exists"),
    N_("the station code is empty"),
    N_("station %(code)s has no %(variable)s yet"),
    N_("station %(code)s has %(variables)s: choose one with %(option)s"),
    N_("%(code)s has no observed %(variable)s in %(month)s"),
    N_("%(field)s must be a number, such as 1234.5, not %(typed)s"),
    N_("%(typed)s may be in thousands: write it with no thousands mark"),
    N_("%(field)s must lie between %(low)s and %(high)s, not %(typed)s"),
    N_("%(field)s is longer than %(most)s characters"),
    N_("the low threshold, %(low)s, must be under the high one, %(high)s"),
    N_("%(typed)s cannot be a month's %(variable)s, which lies between %(low)s and %(high)s"),
    N_("%(typed)s is not a month: write it as YYYY-MM, such as 2011-12"),
    N_("%(month)s is in the future: name the last month of data"),
    N_("the first month is after the last"),
    N_("the first origin, %(first)s, is after the last, %(last)s"),
    N_("there are no data up to %(month)s"),
    N_("say why: the reason is kept with the change"),
    N_("there is no delivery %(number)s"),
    N_("delivery %(number)s is already retracted"),
)

# What the readers say of a file or one of its lines, after naming it.
CAUSES = (
    N_("the file is empty"),
    N_("the file is damaged or cut short; download or save it again"),
    N_("the zip is damaged here; download it again"),
    N_("it needs a password; unzip it first"),
    N_("unzipped, it is over the limit of %(most)s; split it"),
    N_("this is not text, a spreadsheet (xlsx, xls, ods) or a zip"),
    N_("the workbook needs a password; save it without one"),
    N_("no header of a known format was found; a table needs one such as station,date,value"),
    N_("the table has no header; add one such as station,date,value"),
    N_("this table has dates, but no column of values"),
    N_("the table does not say its station; give %(option)s"),
    N_("the file says station %(stated)s, but %(option)s says %(given)s; leave the option out"),
    N_("the file says %(stated)s, but %(option)s says %(given)s; leave the option out"),
    N_("%(typed)s is not a unit of %(variable)s; use %(units)s"),
    N_(
        "%(typed)s may have the day or the month first, and the file does not settle which; "
        "give %(option)s"
    ),
    N_(
        "%(typed)s may have thousands or decimals, and the file does not settle which; "
        "give %(option)s"
    ),
    N_("%(typed)s is not a number; correct it or leave it empty"),
    N_("%(typed)s is too large to be a measurement"),
    N_("%(typed)s is not a date; write it as 2020-01 or 2020-01-31"),
    N_("%(typed)s is not a date in the calendar"),
    N_("%(month)s is in the future"),
    N_("the date is missing"),
    N_("the station code is empty"),
    N_("the station code %(typed)s was rounded by a spreadsheet"),
    N_("the row has more cells than the header's %(count)s; look for a stray separator"),
    N_("no variable is named, so %(variable)s was assumed; %(option)s says otherwise"),
    N_("no unit is given, so %(unit)s was assumed; %(option)s says otherwise"),
    N_("the month's own figure contradicts its days, which win"),
    N_("a month comes twice at one level, differing, and is suspect"),
    N_("the same date comes twice with different values, so its month is suspect"),
    N_("a value on a day that its month does not have was ignored"),
    N_("no header with a station code was found; start with code,name,river"),
)

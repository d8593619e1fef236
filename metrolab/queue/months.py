"""The names of the months, as the morning report abbreviates them."""

from metrolab.messages.message import Message

MONTHS = (
    Message("month.jan", "Jan"),
    Message("month.feb", "Feb"),
    Message("month.mar", "Mar"),
    Message("month.apr", "Apr"),
    Message("month.may", "May"),
    Message("month.jun", "Jun"),
    Message("month.jul", "Jul"),
    Message("month.aug", "Aug"),
    Message("month.sep", "Sep"),
    Message("month.oct", "Oct"),
    Message("month.nov", "Nov"),
    Message("month.dec", "Dec"),
)

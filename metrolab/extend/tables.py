"""Reads tables of readings from the files that labs keep."""

from metrolab.analysis.evaluation import Cell
from metrolab.files.places import in_column, in_file
from metrolab.files.room import ROOM, RoomReading
from metrolab.files.sheets.delimited import CUT_SHORT, is_cut_short
from metrolab.files.sheets.workbook import is_workbook
from metrolab.files.tables.account import Account
from metrolab.files.tables.choosing import NoTable
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Headed, Layout, R, Rows, origin_of, row_from
from metrolab.files.tables.vocabulary import is_one_of
from metrolab.files.text import read_bytes, read_text_file

__all__ = [
    "CUT_SHORT",
    "ROOM",
    "Account",
    "Cell",
    "Headed",
    "Layout",
    "NoTable",
    "R",
    "RoomReading",
    "Rows",
    "in_column",
    "in_file",
    "is_cut_short",
    "is_one_of",
    "is_workbook",
    "origin_of",
    "read_bytes",
    "read_table",
    "read_text_file",
    "row_from",
]

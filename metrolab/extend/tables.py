"""Reads the readings in the files that labs keep: tables, workbooks and the exports of instruments."""

from metrolab.analysis.evaluation import Cell
from metrolab.files.exports import read_export, refuse_if_cut_short
from metrolab.files.room import ROOM, RoomReading
from metrolab.files.tables.choosing import NoTable
from metrolab.files.tables.reader import read_table
from metrolab.files.tables.rows import Headed, Layout, Rows, origin_of, row_from
from metrolab.files.tables.vocabulary import is_one_of
from metrolab.files.text import read_bytes

__all__ = [
    "ROOM",
    "Cell",
    "Headed",
    "Layout",
    "NoTable",
    "RoomReading",
    "Rows",
    "is_one_of",
    "origin_of",
    "read_bytes",
    "read_export",
    "read_table",
    "refuse_if_cut_short",
    "row_from",
]

"""Turns a graph file into a script for psql.

The file is read twice, a block at a time. The first reading checks all of it and finds the columns'
types, so a faulty file sends no row. The second writes the rows.

Data goes one way: stream (bytes to text), formats and tables (text to columns), survey, plan,
script.
"""

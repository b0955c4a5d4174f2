"""From a station's files to one table of wagons, with an account of every row.

`station.read_station` leads the way through the folders: `formats`, `layout`, `rows`, `trains`.
The files beside it are what all the stages share.
"""

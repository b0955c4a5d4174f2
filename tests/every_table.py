"""Settings that fill every sheet of the set-up workbook."""

EVERY_TABLE = """
[station]
name = "007"
order = ["South", "07235", "72518", "99999"]
[reading]
separator = ","
month = "2025-03"
columns = { destination = "destination" }
destination_groups = { "72309" = "South", "72014" = "South", "80000-80999" = "=1+1" }
[statistics]
directions = { north = ["07235", "South"], west = ["72518"] }
[timing]
device = "lead"
[sorting]
tracks = 2
gather = false
track_names = ["01", "1-2", "24a"]
track_lengths_m = [450, 450.5, 300]
[economics]
fuel_rate = 5797
[route]
legs = [
    { name = "1", kind = "section", length_km = 12.5, speed_kmh = 30 },
    { name = "2", kind = "hump", waiting_minutes = 5 },
]
[capacity]
track_wagons = [70, 60, 65]
flows = { "07235" = 35, South = 0 }
[section]
run_odd_h = [1, 2, 3]
run_even_h = [3, 2, 0]
stop_odd_h = [0.5, 0.25]
stop_even_h = [0.1, 0.2]
cargo_h = 3
even_to_odd = [0, 1]
odd_to_even = [2, 0]
even_to_even = []
odd_to_odd = [1, 1]
[windows]
odd_windows_h = [[6, 10], [22, 2]]
even_windows_h = [[0, 24]]
"""

# Only the keys that 0.1 required. Never edit this file or the one it names.
tracks: tracks.csv
start: [0, 0]
goal: [6, 0]

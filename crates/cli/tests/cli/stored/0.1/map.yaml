image: map.pgm
resolution: 1.0
origin: [0.0, 0.0, 0.0]
negate: 0
free_thresh: 0.196
occupied_thresh: 0.65

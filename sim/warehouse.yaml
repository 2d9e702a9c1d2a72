# Two bays, joined by five aisles that are one robot wide and crossed by a sixth.
image: warehouse.png
resolution: 0.06
origin: [-6.93, -4.77, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196

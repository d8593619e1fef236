# What `metrolab validate` studies. Jobs and rigs are here, or in the example lab. `quick` is the number of runs.
studies:
  - {method: Rotary encoder, values: The error at each point, job: encoder, rig: two-axis-bench, quick: 20}
  - {method: Two-dimensional plate, values: Each feature's x and y, job: plate.yaml, rig: cmm-bench, quick: 10}
  - {method: Digital planimeter, values: The relative error, job: planimeter, rig: tracing-bench, quick: 40}
  - {method: Confocal microscope, values: The scales and the skew, job: confocal.yaml, rig: microscope.yaml, quick: 8}
  - {method: Fibre test set, values: A test fibre's diameter, job: fibre.yaml, rig: camera.yaml, quick: 8}

# Where the printed sources slip, and what the expected values follow instead.
slips:
  JJF 1115-2004:
    - Table A.1 prints 0.6″ for the last subdivision point at 90°. Its readings give 0.9″.
    - Annex A states U = 0.6″ for the polygon example, and Annex D derives 0.4″. We follow Annex D.
    - Annex D finds 96 and 64 degrees of freedom from rounded values. Unrounded, they are 93 and 62.
  Plate:
    - The source's summary, U = (0.14 + 0.015 L) µm, is below its own budget near the origin, and far above it on long plates.
  Confocal microscope:
    - The table of pitches and the formulas number the four directions differently. We go by angle.
    - The source takes a vertical repeatability of 0.8 µm and u(bias) = 0.05 µm. Its own tables give 0.94 µm and 0.044 µm.
    - Its bound U(h) ≤ 2.2 µm + h/120 does not hold near h = 0.
    - Its formula for c_z is of first order, and off by about 0.0006 on the cap of a 4 mm ball.
  IEC 61745:2017:
    - It prints 0.07 µm and 0.08 µm for its fibre and mask examples, rounding up at each step. Unrounded, they are 0.062 µm and 0.074 µm.
    - Three formulas for the biases are hard to read in our copy. We take the larger reading of each.

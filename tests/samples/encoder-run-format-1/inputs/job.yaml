# A whole encoder calibration against a polygon. `metrolab demo` runs this job.
format: 1
procedure: encoder
item: {name: Photoelectric shaft encoder, maker: Example Instruments, model: R-90, serial: "0042"}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: angle-bench                   # a name in rigs/, or a path
# parts: [division, repeatability] # without this, the whole procedure

settings:
  method: polygon                  # table, polygon or permutation
  grade: 3                         # 1 to 7; or leave out, and give division_limit and the like
  resolution: 0.1 arcsec
  absolute_zero: true
  subdivision_period: 60 arcsec    # only for an encoder that interpolates
  reversal_limit: 0.8 arcsec       # these two limits always come from the job
  zero_limit: 0.8 arcsec
  budget: complete                 # or published

standards:
  polygon: POLY-24                 # an id in standards/, or the same fields written here
  autocollimator: AC-1

# A part named here is read from its file instead of being measured.
# data: {division: division.csv}

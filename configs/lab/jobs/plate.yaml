# A dot plate under a camera on a stage. `metrolab demo plate` runs this job.
format: 1
procedure: plate
item: {name: Dot calibration plate, maker: Example Optics, model: DP-40, serial: P-0012}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
specification: EX-P-07, Calibration of two-dimensional plates   # the lab's own procedure
rig: vision-bench                  # try also: --rig cmm-bench

settings:
  feature: dot                     # dot, square or corner
  rows: 7
  columns: 9
  pitch: 5 mm
  diameter: 0.5 mm                 # only a machine that probes points needs it
  origin: corner                   # or centre, or [row, column]
  # subset: {every: 2}             # or {rows: [1, 4, 7], columns: [1, 5, 9]}
  limit: 0.02 mm
  expansion: 8 um/m/K

standards:
  cmm: CMM-1
  environment: TH-1                # with its uncertainty known, lengths are corrected to 20 °C

# A part named here is read from its file: a table, QVPAK text, a CALYPSO table, DMIS or QIF.
# data: {centres: centres.dmo, repeats: repeats.csv}

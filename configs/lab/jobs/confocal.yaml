# One objective of a confocal microscope, from its own maps. `metrolab demo confocal` runs this job.
format: 1
procedure: confocal
item: {name: Confocal microscope, maker: Example Optics, model: CM-3, serial: C-0311}
customer: {name: Example Ltd, address: "1 High Street, Example Town"}
rig: confocal-bench

settings:
  objective: 5x
  voxel_width: 3.3 um              # maps with another pitch are from another objective
  voxel_height: 2 um
  height_range: 100 um
  illuminations: [blue, white]

standards:
  flat: FLAT-1
  micrometer: SCALE-20
  sphere: BALL-4
  roughness: [RA-1, RA-2, RA-3]    # three at least; five are advised

# A part named here is read from a table of typed values, or of `position (deg), file`.
# data: {pitch: pitch.csv}

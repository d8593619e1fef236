# The demos, each of which is a job in lab/jobs/. `metrolab demo` runs the first.
#
# A simulated rig that has no job of its own, or whose method has no bench, borrows the bench of a demo:
# the first whose `blocks` are in the rig's `simulation`, or else the first that has one of its `roles`.
demos:
  - {name: encoder, roles: [table]}
  - {name: plate, roles: [cmm, stage]}
  - {name: fibre, roles: [camera], blocks: [test_set, fibre, mask]}
  - {name: planimeter, roles: [planimeter]}
  - {name: confocal, roles: [microscope]}

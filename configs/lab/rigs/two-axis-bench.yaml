# A simulated bench whose second axis moves the polygon on, so a permutation needs no remounting.
# `driver: sim` is the quickest way to simulate: no protocol is spoken.
format: 1
name: Angle bench with two axes
instruments:
  table:          {driver: sim}
  second_axis:    {driver: sim}
  autocollimator: {driver: sim, standard: AC-1}
  encoder:        {driver: sim}
  environment:    {driver: sim}

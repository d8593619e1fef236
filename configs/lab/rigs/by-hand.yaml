# No cables: you do the work, and type what you read. A job opens only the roles that it needs.
format: 1
name: By hand
instruments:
  table:          {driver: manual, scale: true}    # false if it has no scale of its own
  autocollimator: {driver: manual, axes: 1}        # 2 to type the pyramidal error too
  encoder:        {driver: manual}
  cmm:            {driver: manual}
  planimeter:     {driver: manual, unit: cm2}      # of its display
  camera:         {driver: manual}                 # you name each picture's file
  microscope:     {driver: manual}                 # and each height map's
  environment:    {driver: manual}

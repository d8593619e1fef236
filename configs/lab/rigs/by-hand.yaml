# No cables: you turn the table, and type what you read.
format: 1
name: Hand-turned table and eyepiece
instruments:
  table:          {driver: manual, scale: true}    # false if it has no scale of its own
  autocollimator: {driver: manual, axes: 1}        # 2 to type the pyramidal error too
  encoder:        {driver: manual}
  environment:    {driver: manual}

# The lab, as it appears on certificates. Replace these with your own.
format: 1
name: Example Calibration Laboratory
address: 1 Example Street, Example Town
# country: CN                      # for the Digital Calibration Certificate
# logo: logo.png                   # PNG, JPEG or SVG
language: en                       # of certificates: en or zh

# Who may sign as what. The checker of a run cannot be its calibrator.
people:
  - {name: Technician 1, roles: [calibrator, checker]}
  - {name: Technician 2, roles: [calibrator, checker]}
  - {name: Head of laboratory, roles: [checker, approver]}
numbering: "CAL-{year}-{number:04}"

# How a result near its limit is judged: simple, guarded or jjf1094.
decision_rule: simple
# The least uncertainty that you are accredited to state.
# cmc:
#   - {procedure: encoder, U: 0.3 arcsec}

# The lab, as it appears on certificates. Replace these with your own.
format: 1
name: Example Calibration Laboratory
address: 1 Example Street, Example Town

# How a result near its limit is judged: simple, guarded or jjf1094.
decision_rule: simple

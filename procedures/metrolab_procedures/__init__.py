"""The calibration methods, one package each."""

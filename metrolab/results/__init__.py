"""From a run's record to its result: the evaluation, the uncertainties and the verdict."""

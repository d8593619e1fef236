"""What people write: quantities, tables, jobs, rigs, standards and the lab folder."""

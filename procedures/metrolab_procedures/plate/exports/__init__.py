"""The files in which CMMs hand over circles. Only measured values are taken, never nominal ones."""

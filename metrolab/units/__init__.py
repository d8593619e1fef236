"""Numbers, quantities and dates, as people write them."""

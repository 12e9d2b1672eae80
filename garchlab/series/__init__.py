"""Reading users' data: a file → rows → a table with a header → columns of numbers and dates → a series."""

"""Records to tables, and tables to CSV and XLSX files, a few rows at a time."""

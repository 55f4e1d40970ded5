"""Where the table lies in the grid: its sheet, its header, its rows and its sections."""

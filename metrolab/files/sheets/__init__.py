"""The cells of a delimited text file or a workbook, before anything is known of their meaning."""

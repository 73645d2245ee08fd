"""Spreadsheets: CSV, TSV and xlsx, as people really save them."""

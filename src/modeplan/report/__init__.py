"""Shows results to people: the terminal, charts, spreadsheets and HTML."""

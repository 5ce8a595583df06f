"""Reads tables from text files and Excel workbooks, working out how they were saved."""

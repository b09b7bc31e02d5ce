"""From a file's bytes to its cells: text with separators, workbooks and Parquet."""

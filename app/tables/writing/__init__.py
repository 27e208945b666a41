"""From a request to a workbook that imports to it again."""

"""The formats that declare their own structure."""

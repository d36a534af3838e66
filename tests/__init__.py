"""The tests mirror the packages; `system` holds whole runs."""

"""report.html and junit.xml. `page`, `figure`, `thinning` and the templates `base` and `parts` know
nothing of a single run, so that any report can be made of them.
"""

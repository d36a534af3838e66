"""The line controller: answers each version report
with ground time, version authorization and temporary speed restrictions.
"""

"""What a cycle decides, as it leaves the CPU:
the brake synthesis, the VIOM ports and the reports.
"""

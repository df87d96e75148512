"""Against our own brute force

These say that the shortcuts which make an atlas fast cost little. They share its physics, and do not test it.
"""

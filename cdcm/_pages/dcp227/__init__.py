"""The extra parts of an impact study of DCP 227: a commentary, load profiles and ladders.

A ladder is a chart of the steps from a tariff's load in each time band to its charging basis.
"""

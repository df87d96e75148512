"""Against the ITU's worked examples

These say that we compute what the Recommendations prescribe. The examples are ITU-R Study Group 3's: revision
8.3.0 for P.618-14 and the Recommendations that go with it, and for the older ones revision 5.1, as tabulated
by ITU-Rpy.
"""

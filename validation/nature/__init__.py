"""Against measurements

These say how near the methods come to nature. We had no measurements of scintillation or of monthly
attenuation, so **neither is validated against nature**.
"""

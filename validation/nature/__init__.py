"""Against measurements

These say how near the methods come to nature. No measured scintillation and no measured monthly attenuation
was to be had, so **neither is validated against nature**.
"""

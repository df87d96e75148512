"""Against other software"""

"""Against published tables and budgets"""

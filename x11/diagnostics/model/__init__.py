"""Does the regARIMA model fit?"""

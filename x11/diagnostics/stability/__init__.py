"""Do the figures hold when the span changes?"""

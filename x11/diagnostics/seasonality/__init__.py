"""Is there seasonality to remove, and is any left?"""

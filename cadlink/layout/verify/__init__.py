"""Does it hold, fit and meet its targets once made?"""

def refresh_changed(**kw): pass

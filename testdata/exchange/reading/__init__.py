"""The table reader: bytes or pasted text in, typed rows and problems out."""

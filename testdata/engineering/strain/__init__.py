"""The local-strain route: cyclic stress and strain at a notch root, and the life they give."""

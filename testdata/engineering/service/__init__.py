"""Life under service loads: counting a history's cycles, and adding up their damage."""

"""The list, detail, edit and history pages that every kind of record gets."""

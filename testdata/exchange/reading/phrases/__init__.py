"""What a header, a title or a descriptive cell says, wherever in the table it stands."""

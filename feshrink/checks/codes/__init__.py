"""Design codes, one to a file. Each is an entry point in the group feshrink.codes."""

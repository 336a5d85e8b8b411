"""The command line: arguments in, and text and an exit status out."""

"""From rules to the text of a program."""

"""The jobs that users ask for, and the command line that asks for them."""

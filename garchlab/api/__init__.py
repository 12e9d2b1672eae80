"""The functions and objects behind the public names of `garchlab`, which the command line also calls."""

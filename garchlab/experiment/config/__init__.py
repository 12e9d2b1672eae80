"""Reading a config: YAML → located nodes → scenarios → components."""

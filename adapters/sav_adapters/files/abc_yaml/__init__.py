"""abcvoting's .abc.yaml files."""

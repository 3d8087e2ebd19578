"""abcvoting's .abc.yaml files."""

from sav_adapters.files.abc_yaml.elections import read_abc_yaml as read_abc_yaml

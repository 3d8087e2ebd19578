"""PrefLib's categorical and ordinal files, and the stakes that go with them."""

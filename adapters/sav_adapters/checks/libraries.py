"""Recognises other libraries' objects."""

import sys


def is_instance(profile: object, module: str, name: str) -> bool:
    """Test for a library's class without importing it: if it is not loaded, none can exist."""
    return isinstance(profile, getattr(sys.modules.get(module), name, ()))

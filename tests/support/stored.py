"""Folders that a release wrote."""

import shutil
from pathlib import Path


def copy_here(stored):
    shutil.copytree(stored, ".", dirs_exist_ok=True)
    for file in Path().glob("*/*.json"):
        file.write_text(file.read_text().replace("@DATA@", str(Path.cwd())))


def assert_holds_all_of(new, kept):
    """Later releases may add keys, but change no stored value."""
    if isinstance(kept, dict):
        for key in kept:
            assert_holds_all_of(new[key], kept[key])
    elif isinstance(kept, list):
        for new_entry, kept_entry in zip(new, kept, strict=True):
            assert_holds_all_of(new_entry, kept_entry)
    else:
        assert new == kept

"""Which file is edited: one that exists, a new one, or a copy of a template."""

import os
from pathlib import Path

from cadlink.editor.document import Document
from cadlink.errors import OutputError, SpecError
from cadlink.handoff.folder import folder_name, usable_folder
from cadlink.spec.loading import locate
from cadlink.spec.templates import copy_template, templates


def from_command_line(source: str) -> tuple[Document, list[str]]:
    """With notes on what was made. A shipped template is never edited in place."""
    path = Path(source)
    if path.suffix == ".toml" and not os.path.lexists(path):
        if not path.parent.is_dir():
            raise SpecError(f"{path.parent}: no such folder; check the path")
        return Document(path), [f"{path} is new, and is written when you save."]
    if (found := locate(source)) != templates().get(source):
        return Document(found), []
    usable_folder(path)
    copy = copy_template(source, path)
    return Document(copy), [f"The template is copied to {copy}."]


def from_gallery(template: str | None, name: str) -> Document:
    """In the working folder, under a name that is still free."""
    stem = folder_name(name)
    if os.path.lexists(path := Path(stem if template else f"{stem}.toml")):
        raise OutputError(f"{path} exists already; choose another name")
    usable_folder(Path())
    document = Document(copy_template(template, path) if template else path)
    if template and stem != template:  # or its package would replace that of another copy
        state = document.state()
        document.save(state["tables"] | {"name": stem}, state["stamp"])
    return document

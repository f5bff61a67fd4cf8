"""No type checker reads the templates, so a name that the source has lost is caught here."""

import ast

from jinja2 import Environment, nodes

from app.common import resources

JINJAS_OWN = {"loop", "caller", "kwargs", "varargs", "index0", "super"}


def names_in_the_source():
    names = set()
    for file in (resources.TEMPLATES.parent / "app").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            found = (getattr(node, key, None) for key in ("id", "attr", "name", "arg", "value"))
            names.update(name for name in found if isinstance(name, str))
    return names


def test_every_name_that_a_template_reads_is_defined_somewhere():
    defined, read = names_in_the_source() | JINJAS_OWN, set()
    for file in resources.TEMPLATES.rglob("*.html"):
        tree = Environment().parse(file.read_text(encoding="utf-8"))
        defined |= {macro.name for macro in tree.find_all(nodes.Macro)}
        defined |= {imported.target for imported in tree.find_all(nodes.Import)}
        defined |= {name.name for name in tree.find_all(nodes.Name) if name.ctx != "load"}
        read |= {name.name for name in tree.find_all(nodes.Name)}
        read |= {attribute.attr for attribute in tree.find_all(nodes.Getattr)}
    assert "workspace" in read
    assert read - defined == set()

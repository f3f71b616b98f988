"""The formats for rooted trees, as `registry.py` lists them."""

FILES = {
    "conllu": "trees.conllu.FORMAT",
    "zaki": "trees.zaki.FORMAT",
    "nexus": "trees.newick.NEXUS",
    "newick": "trees.newick.NEWICK",
    "brackets": "trees.brackets.FORMAT",
    "xml": "trees.xml_documents.FORMAT",
}

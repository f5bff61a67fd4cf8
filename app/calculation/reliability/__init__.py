"""How often the water is off, and for how long. Pure calculations: a project in, results out.

"The textbook" is Novokhatnii, Kostenko and Matiash 2019; docs/method.md has the references.
"""

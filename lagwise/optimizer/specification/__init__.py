"""A thickness table that can be issued: one system of materials in each band, and thicknesses that never fall.

A *system* is the materials of a build-up in their order from the pipe outward, however each is cut into layers.
`listing` rates build-ups for each system, `lagrangian` bounds what a table can cost, `model` chooses with Pyomo among
the options that the bounds leave, and `solve` takes those steps.
"""

"""Turning a wanted size into the inputs of a cost model.

Each cost model has a module of its name here, which meets `target.Sizer`.
"""

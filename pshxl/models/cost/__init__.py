"""Capital cost models.

Each model is a module or package here, named as the input `model`, that meets `estimate.CostModel`.
"""

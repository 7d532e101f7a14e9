"""How a plant runs: unit by unit between two reservoirs, on a roof, or in pressure vessels."""

"""The market operators' real files. They are not ours to ship, so tests that need them skip without them."""

from pathlib import Path

import pytest

MARKETS = Path(__file__).resolve().parents[3] / "shared" / "markets"
needs_markets = pytest.mark.skipif(not MARKETS.is_dir(), reason="the real market files are not at ../shared/markets")

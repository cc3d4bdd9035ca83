"""How far a trend may be from the truth, and how far it may still be revised."""

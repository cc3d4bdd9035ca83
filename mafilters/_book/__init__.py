"""Open, build and maintain the handbook. Needs the ``book`` extra."""

"""`./run wine`: the main job on Windows' own Python, under Wine. It is too slow for CI."""

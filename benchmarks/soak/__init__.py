"""Untidy days at the sample depot, under kills, a wrong clock and a bad link, and then an audit."""

"""Branch-and-cut: a linear programme over visits and undirected edges, which are priced in."""

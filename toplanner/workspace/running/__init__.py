"""Work that goes on in the server, whether or not a tab is open."""

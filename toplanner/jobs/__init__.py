"""Work that runs in other processes, with progress and a way to stop."""

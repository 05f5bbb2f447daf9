"""The dashboard. Its pages only show and collect; the other packages compute."""

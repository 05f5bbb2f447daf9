"""What the dashboard does, with no Streamlit: trips being edited, and the work that runs for them."""

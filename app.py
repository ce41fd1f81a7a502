"""Highwater: `streamlit run app.py`."""

from pages.ui import navigation

navigation.run()

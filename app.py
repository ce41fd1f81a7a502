"""Highwater: `streamlit run app.py`."""

from pages.ui import navigation

if __name__ == "__main__":  # worker processes import this file too
    navigation.run()

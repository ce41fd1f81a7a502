"""Highwater: `streamlit run app.py`."""

if __name__ == "__main__":  # worker processes import this file too, and need no pages
    from pages.ui import navigation

    navigation.run()

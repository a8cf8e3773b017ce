"""What every page and paper is made with: text, tables, the figures' style, and saving a folder.

Start at `render.py`, which fills in the templates under `paper/`. It knows no model.
"""

"""The briefing: a result as a page, a workbook and slides, for readers who know no model.

`gather.py` makes a `record.Briefing` of a result, and all else here is made from that record.
Start with `files.py`. The words are in `sentences.py`, and the templates in `paper/briefing/`.
"""

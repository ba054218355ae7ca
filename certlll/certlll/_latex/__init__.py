"""LaTeX as papers print it, translated into the syntax of claim files. Nothing here is trusted.

A formula goes through `tokens`, which drops what only serves the eye; `layout`, which parses what TeX would put
on the page; and `meaning`, which decides what the page says, and asks where it could say two things.
"""

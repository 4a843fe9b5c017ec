"""A page as data: blocks, tables and charts."""

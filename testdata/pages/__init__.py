"""Views, forms, tables and charts."""

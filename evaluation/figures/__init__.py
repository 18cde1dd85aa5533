"""The figures of a benchmark report.

Each function that a module here names in ``__all__`` is a kind of figure that a scenario may ask for. It takes the
scenario's `Material` and the figure's `FigureSpec`, and yields pictures.
"""

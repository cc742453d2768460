"""Detection: from cells to a recipe, with doubts and choices. It builds no request.

`sheets` finds the tables, by the recognisers in `matrices` and `surveys`. `deciding` works out what
they mean together. What the user's own recipe says is never guessed.
"""

"""Reading judgments from files as people save them."""

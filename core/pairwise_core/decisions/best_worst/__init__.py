"""One person's best-worst answers, which a member or a node may give in place of pairs."""

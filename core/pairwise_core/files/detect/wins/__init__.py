"""Finding wins and losses: in `lists` of results, or in `squares` of counts."""

"""Several people's answers: read (`members`), judged (`assessment`) and pooled (`pooling`)."""

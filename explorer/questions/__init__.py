"""What users ask besides `decompose`. Each proposes by a search, and answers by a check."""

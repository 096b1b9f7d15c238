"""The kinds of question, and how an answer is read, validated and marked."""

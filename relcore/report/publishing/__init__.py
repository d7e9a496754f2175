"""The book and the PDF, both set from the executed notebooks."""

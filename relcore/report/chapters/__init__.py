"""Which chapters a report has, and the content of those that belong to no method."""

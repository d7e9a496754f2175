"""The one reader, which turns users' tables into clean frames."""

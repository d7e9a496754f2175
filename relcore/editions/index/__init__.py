"""The page that lists every edition under the output folder."""

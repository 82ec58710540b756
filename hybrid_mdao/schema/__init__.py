"""The keys of a case file. Each study has its own Case, which accepts only the keys it uses."""

"""The wake engine, and the wake models that it runs."""

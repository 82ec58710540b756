"""The sun and the output of the PV plant."""

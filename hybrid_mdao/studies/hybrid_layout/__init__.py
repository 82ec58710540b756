"""The hybrid layout study: where turbines and a PV block on one site deliver the most."""

"""The hybrid layout study: where turbines and a PV block on one site deliver the most."""

from hybrid_mdao.studies.hybrid_layout.study import HybridLayoutStudy

__all__ = ["HybridLayoutStudy"]

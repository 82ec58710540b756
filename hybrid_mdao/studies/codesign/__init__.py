"""The co-design study: layout and sizes, chosen together."""

from hybrid_mdao.studies.codesign.study import CodesignStudy

__all__ = ["CodesignStudy"]

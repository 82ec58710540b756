"""The names of `openmdao.api` that the package uses. The whole of it also imports matplotlib, and is slow."""

from openmdao.components.exec_comp import ExecComp
from openmdao.core.analysis_error import AnalysisError
from openmdao.core.explicitcomponent import ExplicitComponent
from openmdao.core.group import Group
from openmdao.core.indepvarcomp import IndepVarComp
from openmdao.core.problem import Problem
from openmdao.solvers.nonlinear.nonlinear_runonce import NonlinearRunOnce

__all__ = [
    "AnalysisError",
    "ExecComp",
    "ExplicitComponent",
    "Group",
    "IndepVarComp",
    "NonlinearRunOnce",
    "Problem",
]

"""Size and lay out hybrid power plants with OpenMDAO.

`__init__.pyi` lists the public names. They load on first use, so that importing the package does not import
JAX or OpenMDAO. Everything else is private.
"""

import lazy_loader

from hybrid_mdao.common.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""From a case to a Problem to a result.

The study `some_name` is the class `SomeNameStudy` in the module `some_name`.
"""

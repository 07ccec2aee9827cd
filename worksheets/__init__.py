"""The product: potential-to-emit worksheets, from questions to sealed records."""

from worksheets._compat import finder

finder.install()

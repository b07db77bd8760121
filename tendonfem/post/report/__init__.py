"""A result's `report.html`."""

from tendonfem.runtime.moved import names_of

__getattr__ = names_of("tendonfem.post.report.writing")  # released as one module

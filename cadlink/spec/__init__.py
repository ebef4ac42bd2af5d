"""What was asked: validated models, and the readers of the files that they name."""

from cadlink.spec.loading import load
from cadlink.spec.model.spec import Spec

__all__ = ["Spec", "load"]

"""Claims with `eventually`: a proof beyond an explicit threshold, or a failure at arbitrarily large values."""

from ..case import cited
from .claims import decide
from .consequences import consequence, failure
from .scan import sign_far_out

__all__ = ["cited", "consequence", "decide", "failure", "sign_far_out"]

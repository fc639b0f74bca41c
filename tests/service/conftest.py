from tests.service_support import webhook

__all__ = ["webhook"]

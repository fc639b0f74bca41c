from tests.prefect_server import prefect_api, prefect_url
from tests.service_support import webhook

__all__ = ["prefect_api", "prefect_url", "webhook"]

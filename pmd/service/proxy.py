"""Keeps calls to this machine away from an HTTP proxy, and leaves all other calls as they were.

Prefect's clients can be told only through `no_proxy`. On Windows and macOS, Python ignores the
system's proxy once any such variable is set, so that proxy is copied into the environment first.
"""

import os
import urllib.request
from urllib.parse import urlsplit

_COPIED = "PMD_SYSTEM_PROXY"
_SYSTEM_EXCEPTIONS = ("proxy_bypass_registry", "proxy_bypass_macosx_sysconf")


def bypass_proxy(*hosts: str) -> None:
    proxies = urllib.request.getproxies()
    listed = proxies.pop("no", "")
    if not proxies or listed.strip() == "*":
        return
    if not urllib.request.getproxies_environment():
        os.environ.update({f"{scheme}_proxy": proxy for scheme, proxy in proxies.items()})
        os.environ[_COPIED] = "1"
    joined = ",".join(dict.fromkeys(filter(None, [*listed.split(","), *hosts])))
    os.environ.update(no_proxy=joined, NO_PROXY=joined)


def keep_system_exception(url: str) -> None:
    """The system's list of exceptions has patterns that `no_proxy` lacks, so ask host by host."""
    if _COPIED in os.environ and (host := urlsplit(url).hostname):
        for name in _SYSTEM_EXCEPTIONS:
            if (is_excepted := getattr(urllib.request, name, None)) and is_excepted(host):
                bypass_proxy(host)

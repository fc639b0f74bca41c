"""pmd test-alert"""

import typer

from pmd.cli import options
from pmd.cli.console import print_error, print_line
from pmd.domain.errors import PmdError


def test_alert(folder: options.Folder) -> None:
    """Send a test message to the webhook and each alert channel.

    The exit status is 1 if there is none, or if one does not take the message.
    """
    from pmd.domain.folder import default_database
    from pmd.service.alerts.channels import News, channels_for
    from pmd.service.config import Service

    service = Service.load(folder, default_database(folder))
    channels = channels_for(service.alerts, "test")
    if not channels:
        raise PmdError("Alerts go nowhere. Set webhook or channels under [alerts] in pmd.toml.")
    news, status = News("test", service.name, "This is a test of pmd's alerts.", {}), 0
    for channel in channels:
        try:
            channel.send(news, pauses=[0])
        except PmdError as error:
            print_error(f"{channel.name}: {error}.")
            status = 1
        else:
            print_line(f"{channel.name}: sent. Check that the message shows.")
    raise typer.Exit(status)

"""Lines from the runner and its runs to `pmd serve`. Prefect prints too, so they are marked."""

READY = "pmd is ready"
FOR_THE_USER = "pmd says: "


def say(text: str) -> None:
    print(FOR_THE_USER + " ".join(text.splitlines()), flush=True)

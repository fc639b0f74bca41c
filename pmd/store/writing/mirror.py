"""A copy of the database for pmd to read while a client that writes locks out every reader.

On Windows such a client stops even a plain copy of the file, so the copy is made beforehand.
"""

import os
import shutil
from pathlib import Path

from pmd.store.layout import Store, sync
from pmd.store.writing.copier import copied

WRITERS_LOCK_OUT_READERS = os.name == "nt"


def refresh_mirror(store: Store, scratch: Path) -> None:
    """Call it while the published runs still wait too, so that a kill hides none of them."""
    if not WRITERS_LOCK_OUT_READERS:
        return
    draft = scratch / f"mirror-of-{store.database.name}"
    try:
        with copied(store.database, draft, keep_writers_out=False):
            shutil.copymode(store.database, draft)
        sync(draft)
        draft.replace(store.mirror)
    except OSError:
        store.mirror.unlink(missing_ok=True)  # An old one would pass for the newest.

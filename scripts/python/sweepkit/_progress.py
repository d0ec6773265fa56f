"""Progress in a notebook, in a terminal or in a log."""

from __future__ import annotations

import html
import shutil
import sys
from typing import Any

_SAVE_CURSOR, _RESTORE_CURSOR = "\x1b7", "\x1b8"


class Progress:
    """Shows the progress and the notes of one command."""

    def __init__(self) -> None:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self._in_notebook = hasattr(shell, "kernel")
        self._bar: Any = None  # the handle of a notebook's output
        self._width = 0  # of the text on a terminal

    def show(self, event: dict[str, Any]) -> None:
        """Show how far the command is."""
        text = event["text"]
        if self._in_notebook:
            bar = f'<progress value="{event["done"]}" max="{event["total"]}"></progress> {html.escape(text)}'
            self._show_in_notebook({"text/plain": text, "text/html": bar})
        elif sys.stderr.isatty():
            self._show_on_terminal(text)
        elif event["due"]:
            print(text, file=sys.stderr, flush=True)

    def note(self, text: str) -> None:
        """Show lines that stay."""
        self.clear()
        print(text, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        """Take the progress away."""
        if self._bar is not None:
            self._show_in_notebook({"text/plain": ""})
        if self._width:
            self._show_on_terminal("")
            self._width = 0

    def _show_on_terminal(self, text: str) -> None:
        """Write at the right edge and leave the cursor alone, since the function may print on this line."""
        room = shutil.get_terminal_size().columns - 1
        self._width = min(max(self._width, len(text)), room)
        padded = text[:room].rjust(self._width)
        print(f"{_SAVE_CURSOR}\x1b[{room - self._width + 1}G{padded}{_RESTORE_CURSOR}", end="", file=sys.stderr, flush=True)

    def _show_in_notebook(self, forms: dict[str, str]) -> None:
        if self._bar is None:
            self._bar = sys.modules["IPython.display"].display(forms, raw=True, display_id=True)
        else:
            self._bar.update(forms, raw=True)

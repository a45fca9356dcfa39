"""An FM-index of a reference: `build` writes it, `index` opens it, `search` and `inexact` look patterns up in it."""

"""From a yard's headings, units and signs to Keelwatch's own. It starts at `columns`."""

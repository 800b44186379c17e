"""condition-editor: the Plan tab, where loading conditions are tried, saved and planned from."""

"""Hold plans, and how the work follows the accepted one."""

"""The bridge page: it shows, sounds, acknowledges, and takes the daily entries."""

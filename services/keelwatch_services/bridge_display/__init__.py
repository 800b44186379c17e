"""The bridge page's frame, sign-in and alarm bar. It shows whatever views are installed."""

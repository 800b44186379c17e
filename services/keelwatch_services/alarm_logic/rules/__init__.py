"""The rules that watch Keelwatch itself. Those of a job are in the job's folder."""

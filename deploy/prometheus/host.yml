# For a Prometheus beside `keelwatch up` or `keelwatch demo`.
# `keelwatch grafana targets DIR` writes this as DIR/prometheus.yml, and keeps targets.json true.
global:
  scrape_interval: 5s
  scrape_timeout: 4s
  evaluation_interval: 5s
rule_files:
  - rules/*.yml
scrape_configs:
  - job_name: keelwatch
    file_sd_configs:
      - files: [targets.json]
        refresh_interval: 30s

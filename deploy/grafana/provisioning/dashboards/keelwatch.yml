apiVersion: 1
providers:
  - name: Keelwatch
    type: file
    folder: Keelwatch
    folderUid: keelwatch
    options:
      path: /etc/keelwatch/grafana/dashboards

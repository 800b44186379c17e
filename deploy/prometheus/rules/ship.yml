# alarm-logic judges the cargo. These rules watch the watch, and pass its alarms on.
groups:
  - name: keelwatch
    rules:
      # The count is there only while alarm-logic publishes. So this covers a process that is
      # dead, stuck, cut off from NATS or never started.
      - alert: KeelwatchAlarmLogicDead
        expr: group by (ship) (up{job="keelwatch"}) unless on (ship) keelwatch_alarms_unacknowledged
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.ship }}: alarm-logic is not working, so no alarm will sound"
          description: Watch the gauges yourself, and see 'keelwatch status'.

      - alert: KeelwatchNotScraped
        expr: absent(up{job="keelwatch"})
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: Prometheus knows of no Keelwatch service
          description: Check its targets. Beside 'keelwatch up', run 'keelwatch grafana targets'.

      - alert: KeelwatchServiceUnhealthy
        expr: up{job="keelwatch"} unless on (ship, service) keelwatch_service_healthy == 1
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ship }}: {{ $labels.service }} is down or unhealthy"
          description: See 'keelwatch status'.

      - alert: KeelwatchServiceRestarting
        expr: changes(process_start_time_seconds{job="keelwatch"}[10m]) >= 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ship }}: {{ $labels.service }} keeps restarting"
          description: Its log says why.

      - alert: KeelwatchAlarm
        expr: max by (ship, code, subject, priority) (keelwatch_alarm_recent{priority=~"emergency|alarm"})
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.ship }}: {{ $labels.code }} on {{ $labels.subject }}"
          description: See the bridge page, or 'keelwatch alarms'.

      - alert: KeelwatchAlarmUnanswered
        expr: max by (ship) (keelwatch_alarms_unacknowledged) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ship }}: alarms have waited 5 minutes to be acknowledged"
          description: Check that the bridge page is open, and that it sounds.

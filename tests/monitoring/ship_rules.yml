rule_files: [../../deploy/prometheus/rules/ship.yml]
evaluation_interval: 5s
tests:
  - name: alarm-logic dies on a, hangs on b, never starts on c, and works on d
    interval: 5s
    input_series:
      - {series: 'up{job="keelwatch",ship="a",service="alarm-logic"}', values: 1x11 0x20}
      - {series: 'keelwatch_alarms_unacknowledged{ship="a"}', values: 0x11 stale}
      - {series: 'up{job="keelwatch",ship="b",service="alarm-logic"}', values: 1x30}
      - {series: 'keelwatch_alarms_unacknowledged{ship="b"}', values: 0x11 stale}
      - {series: 'up{job="keelwatch",ship="c",service="volume-calc"}', values: 1x30}
      - {series: 'up{job="keelwatch",ship="d",service="alarm-logic"}', values: 1x30}
      - {series: 'keelwatch_alarms_unacknowledged{ship="d"}', values: 0x30}
    promql_expr_test:
      - expr: &dead count by (ship) (ALERTS{alertname="KeelwatchAlarmLogicDead",alertstate="firing"})
        eval_time: 65s
        exp_samples: [{labels: '{ship="c"}', value: 1}]
      - expr: *dead
        eval_time: 70s
        exp_samples:
          - {labels: '{ship="a"}', value: 1}
          - {labels: '{ship="b"}', value: 1}
          - {labels: '{ship="c"}', value: 1}
    alert_rule_test:
      - alertname: KeelwatchAlarmLogicDead
        eval_time: 10s
        exp_alerts:
          - exp_labels: {ship: c, severity: critical}
            exp_annotations:
              summary: "c: alarm-logic is not working, so no alarm will sound"
              description: Watch the gauges yourself, and see 'keelwatch status'.

  - name: a healthy ship with a warning and one restart fires nothing
    interval: 5s
    input_series:
      - {series: 'up{job="keelwatch",ship="a",service="s"}', values: 1x9 0 1x80}
      - {series: 'keelwatch_service_healthy{ship="a",service="s"}', values: 1x9 stale 1x80}
      - {series: 'keelwatch_alarms_unacknowledged{ship="a"}', values: 0x9 stale 1x20 0x59}
      - {series: 'process_start_time_seconds{job="keelwatch",ship="a"}', values: 1x9 stale 2x80}
      - {series: 'keelwatch_alarm_recent{ship="a",priority="warning"}', values: 1x90}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[10m])', eval_time: 7m, exp_samples: []}

  - name: no targets at all
    promql_expr_test:
      - expr: &firing count by (alertname, service, subject) (ALERTS{alertstate="firing"})
        eval_time: 30s
        exp_samples: [{labels: '{alertname="KeelwatchNotScraped"}', value: 1}]

  - name: services in trouble, and an alarm that nobody answers
    interval: 1m
    input_series:
      - {series: 'up{job="keelwatch",ship="a",service="down"}', values: 0x6}
      - {series: 'up{job="keelwatch",ship="a",service="ill"}', values: 1x6}
      - {series: 'keelwatch_service_healthy{ship="a",service="ill"}', values: 0x6}
      - {series: 'process_start_time_seconds{job="keelwatch",service="ill"}', values: 0+60x6}
      - {series: 'keelwatch_alarms_unacknowledged{ship="a"}', values: 1x6}
      - {series: 'keelwatch_alarm_recent{ship="a",subject="3P",priority="alarm"}', values: 1x6}
    promql_expr_test:
      - expr: *firing
        eval_time: 5m
        exp_samples:
          - {labels: '{alertname="KeelwatchServiceUnhealthy",service="down"}', value: 1}
          - {labels: '{alertname="KeelwatchServiceUnhealthy",service="ill"}', value: 1}
          - {labels: '{alertname="KeelwatchServiceRestarting",service="ill"}', value: 1}
          - {labels: '{alertname="KeelwatchAlarm",subject="3P"}', value: 1}
          - {labels: '{alertname="KeelwatchAlarmUnanswered"}', value: 1}

rule_files: [../../deploy/prometheus/fleet/rules.yml]
evaluation_interval: 1m
tests:
  - name: no monitor
    promql_expr_test:
      - expr: &firing count by (alertname, ship) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: [{labels: '{alertname="KeelwatchFleetBlind"}', value: 1}]

  - name: one ship is well, one silent with an alarm, and one without alarm-logic
    interval: 1m
    input_series:
      - {series: keelwatch_fleet_hub_up, values: 1x20}
      - {series: 'keelwatch_fleet_ship_reporting{ship="well"}', values: 1x20}
      - {series: 'keelwatch_fleet_alarms_known{ship="well"}', values: 1x20}
      - {series: 'keelwatch_fleet_alarms_active{ship="well",priority="alarm"}', values: 0x20}
      - {series: 'keelwatch_fleet_gaps{ship="well",log="alarms"}', values: 2x20}
      - {series: 'keelwatch_fleet_ship_reporting{ship="silent"}', values: 0x20}
      - {series: 'keelwatch_fleet_alarms_known{ship="silent"}', values: 0x20}
      - {series: 'keelwatch_fleet_alarms_active{ship="silent",priority="alarm"}', values: 1x20}
      - {series: 'keelwatch_fleet_ship_reporting{ship="deaf"}', values: 1x20}
      - {series: 'keelwatch_fleet_alarms_known{ship="deaf"}', values: 0x20}
      - {series: 'keelwatch_fleet_gaps{ship="deaf",log="alarms"}', values: 0x9 1x10}
    promql_expr_test:
      - expr: *firing
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="KeelwatchShipSilent",ship="silent"}', value: 1}
          - {labels: '{alertname="KeelwatchShipAlarm",ship="silent"}', value: 1}
          - {labels: '{alertname="KeelwatchShipAlarmLogicDead",ship="deaf"}', value: 1}
          - {labels: '{alertname="KeelwatchShipAlarmsMissing",ship="deaf"}', value: 1}

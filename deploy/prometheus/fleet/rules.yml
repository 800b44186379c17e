groups:
  - name: keelwatch-fleet
    rules:
      - alert: KeelwatchFleetBlind
        expr: absent(keelwatch_fleet_hub_up == 1)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No fleet-monitor is following the hub
          description: Nothing is known of any ship. Check fleet-monitor and the hub.

      - alert: KeelwatchShipSilent
        expr: max by (ship) (keelwatch_fleet_ship_reporting) == 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ship }} has not reported for 15 minutes"
          description: The link or the ship's server is down. Alarms will follow when it is back.

      - alert: KeelwatchShipAlarmLogicDead
        expr: >-
          max by (ship) (keelwatch_fleet_ship_reporting) == 1
          unless on (ship) keelwatch_fleet_alarms_known == 1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.ship }} reports, but its alarm-logic is not working"
          description: No alarm will sound aboard. Call the ship.

      - alert: KeelwatchShipAlarm
        expr: max by (ship, priority) (keelwatch_fleet_alarms_active{priority=~"emergency|alarm"}) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.ship }} has an active {{ $labels.priority }}"
          description: See 'keelwatch fleet watch'.

      - alert: KeelwatchShipAlarmsMissing
        expr: max by (ship) (delta(keelwatch_fleet_gaps{log="alarms"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.ship }}: there is a new gap in its alarm history"
          description: Ask the ship for the alarm journal.
